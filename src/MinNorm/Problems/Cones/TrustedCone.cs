using MinNorm.Problems.Batches;
using MinNorm.Problems.Gram;

namespace MinNorm.Problems.Cones;

/// <summary>
/// A cone's queries from inner products that the caller vouches for. Each is solved on its support, and nothing is
/// factorised whole. If any query is bad or hard, the whole batch is left to <see cref="GramQueries"/>.
/// </summary>
internal readonly struct TrustedCone(ScaledGram gram, Precision precision, Ptr<double> squares, Ptr<bool> givesUp)
    : IBatchMethod
{
    /// <summary>Mass over the query's length up to which products alone are exact enough.</summary>
    private const double MostMass = 1024;

    public static double Bytes(long order, in Options options) => Workers.Most(options) * GramRounds.Bytes(order);

    public static Outcome Solve(
        ref Run run,
        in Points entries,
        in Points products,
        Ptr<double> squares,
        ref Batch batch
    )
    {
        Precision precision = Precision.Of(entries.Element, run.Options.GramError);
        ScaledGram gram = new(entries, ScaledGram.Magnitude(ref run, entries), precision);
        if (run.Stopped || !GramRounds.Suit(run.Options, gram) || products.Count == 0)
        {
            return Outcome.FallBack;
        }

        bool givesUp = false;
        BatchProblem problem = new() { Queries = products, Count = products.Count };
        Status status = BatchSolver.Solve(
            ref run,
            ref problem,
            new TrustedCone(gram, precision, squares, Ptr<bool>.At(givesUp)),
            ref batch
        );
        return givesUp || run.Cancelled ? Outcome.FallBack : status;
    }

    public long PartSize(in BatchProblem problem, in Options options, int workers) =>
        ConeProjection.PartSize(problem.Count, workers);

    public void Solve(ref BatchWorker worker, long first, long end)
    {
        GramRounds rounds = new(ref worker.Run, gram, Geometry.Cone);
        for (long item = first; item < end && !givesUp[0]; item++)
        {
            worker.PointAt(item);
            Outcome outcome = worker.Run.Stopped ? Outcome.FallBack : Solve(ref worker, ref rounds, item);
            if (outcome.FallsBack)
            {
                givesUp[0] = true;
                return;
            }

            worker.Result.Passes = 1;
            worker.Finish(item, outcome.Status);
        }
    }

    private Outcome Solve(ref BatchWorker worker, ref GramRounds rounds, long item)
    {
        double square = squares[item];
        double length = Math.Sqrt(square);
        if (!Thresholds.IsSafe(length * gram.Unit) || square < precision.LeastNormal || square > Limits.Coordinate)
        {
            return Outcome.FallBack;
        }

        double unit = Thresholds.UnitFor(length);
        double mostCosine = 1 + Precision.GramRounding + (2 * (precision.Rounding + precision.Hidden));
        rounds.QueryLength = length * unit;
        for (long i = 0; i < gram.Order; i++)
        {
            rounds.Offsets[i] = -worker.Problem.Queries[item, i] * unit * gram.Unit;
            if (!(Math.Abs(rounds.Offsets[i]) <= mostCosine * rounds.QueryLength * gram.Length(i, 0)))
            {
                return Outcome.FallBack;
            }
        }

        return rounds.TrySolve(ref worker.Run)
            ? Conclude(worker.Options, rounds, square * unit * unit, unit, ref worker.Result)
            : Outcome.FallBack;
    }

    /// <summary>
    /// The bounds of <see cref="ConeCertificate"/>, along the residual r = x − y. Any combination of mass m has a
    /// product with r of at least −y · r − m × the most by which a unit ray leans against r.
    /// </summary>
    private Outcome Conclude(
        in Options options,
        in GramRounds rounds,
        double querySquare,
        double unit,
        ref Result result
    )
    {
        double mass = rounds.QueryLength;
        double against = querySquare;
        double along = 0;
        for (long k = 0; k < rounds.Count; k++)
        {
            mass += rounds.Weight(k) * gram.Length(rounds.Member(k), 0);
            against += rounds.Weight(k) * rounds.Offsets[rounds.Member(k)];
            along += rounds.Weight(k) * rounds.Heights[rounds.Member(k)];
        }

        double lean = 0;
        for (long i = 0; i < gram.Order; i++)
        {
            lean = Math.Max(lean, -rounds.Heights[i] / gram.Length(i, 0));
        }

        double error = (precision.Rounding + precision.Hidden + Thresholds.Sum(3 * rounds.Count)) * mass;
        double square = against + along;
        double upper = Math.Sqrt(square + (error * mass));
        double floor = against - (error * rounds.QueryLength) - ((lean + error) * ConeCertificate.CoveredMass * mass);
        if (!(upper > 0 && mass <= MostMass * rounds.QueryLength))
        {
            return Outcome.FallBack;
        }

        Bounds bounds = new(Math.Clamp(floor / upper, 0, upper), upper);
        double distance = square > error * mass ? Math.Max(Math.Sqrt(square), bounds.Lower) : bounds.Lower;
        bounds.Write(ref result, distance, bounds.PointError, 1 / unit);
        result.Hint = default;
        result.SupportP.Count = 0;
        result.SupportQ.Count = 0;
        rounds.List(ref result.SupportP, gram.Unit / unit);
        bool isClosed = options.Tol == 0 || ConeCertificate.AreClosed(bounds, options.Tol, mass, rounds.QueryLength);
        return bounds.Judge(options, unit, isClosed, Status.PrecisionLimit);
    }
}
