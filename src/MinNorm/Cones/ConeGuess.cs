using MinNorm.Blocks;
using MinNorm.Faces;
using MinNorm.Kernels;
using MinNorm.Records;
using MinNorm.Runtime;
using MinNorm.Solvers;

namespace MinNorm.Cones;

/// <summary>
/// Guesses a query's weights from the rays' products, which all queries share: by exchanges in a tableau for a few
/// rays, and by block pivoting for many. It gives up on rays that the products cannot tell apart.
/// </summary>
internal unsafe struct ConeGuess
{
    private const int MostCorrections = 2;

    private readonly Rays _rays;
    private readonly Matrix<double> _products;

    /// <summary>The tableaux to start from, with no ray in the face and with all.</summary>
    private readonly Tableau _empty;
    private readonly Tableau _full;
    private readonly bool _areIndependent;

    /// <summary>Each thread's own.</summary>
    private Tableau _tableau;
    private Pivoting<double> _pivoting;
    private Row _changes;

    public ConeGuess(ref Run run, in Rays rays)
    {
        _rays = rays;
        _products = new Matrix<double>(ref run, rays.Count, rays.Count);
        GramBuilder<double> builder = new(ref run, new Stack(rays.View, default, 1), default, _products, rays.Count);
        if (IsFew)
        {
            _empty = new Tableau(ref run, rays.Count);
            _full = new Tableau(ref run, rays.Count);
        }

        double constant = 0;
        if (!run.Stopped)
        {
            builder.Extend(ref run, 0, rays.Count, ref constant);
        }

        if (IsFew && !run.Stopped)
        {
            _empty.StartCone(new Rows(new Cells<double>(_products[0]), _products.Pitch));
            _full.CopyFrom(_empty);
            _areIndependent = _full.TryFill();
        }
    }

    public readonly bool Exists => _rays.Count > 0;

    private readonly bool IsFew => _rays.Count <= SolverChoice.MostInSpan;

    public static double Bytes(long count, long dimension, int workers) =>
        Matrix<double>.Bytes(count, count)
        + GramBuilder<double>.Bytes(count, dimension + Lanes.Widest, workers)
        + ((2 + workers) * Tableau.Bytes(Math.Min(count, SolverChoice.MostInSpan)))
        + (workers * (Pivoting<double>.Bytes(count, dimension) + (8.0 * count) + (4 * Arena.Alignment)));

    /// <summary>Gives this copy the memory of one thread.</summary>
    public void TakeScratch(ref Run run)
    {
        _changes = run.TakeRow(_rays.Count);
        _tableau = IsFew ? new Tableau(ref run, _rays.Count) : default;
        _pivoting = IsFew ? default : new Pivoting<double>(ref run, Geometry.Cone, _rays.Count, _rays.Dimension, _products);
        _pivoting.Count = _rays.Count;
    }

    /// <summary>Returns whether the certificate holds weights that are right to rounding.</summary>
    public bool TrySolve(ref Run run, ref ConeCertificate answer)
    {
        _rays.Measure(answer.Query, answer.Heights);
        answer.Heights.Set(answer.Heights, -1);
        if (!(IsFew ? TryExchange(ref answer) : TryPivot(ref run, ref answer)))
        {
            return false;
        }

        answer.Combine();
        for (int corrections = 0; ; corrections++)
        {
            answer.Evaluate(answer.Residual);
            run.Passes += 2;
            run.Charge(2 * _rays.Count * _rays.Dimension);

            // The bounds allow for the worst rounding of a sum, which no correction can lessen.
            double unavoidable = 6 * Thresholds.Sum(_rays.Dimension);
            if (answer.IsClosed(Math.Min(Thresholds.Negligible + unavoidable, Thresholds.Tolerance(default, _rays.Dimension))))
            {
                return true;
            }

            if (corrections == MostCorrections || !TryCorrect(ref run, ref answer))
            {
                return false;
            }
        }
    }

    /// <summary>A query that is nearly inside the cone is nearer to the full face than to the empty one.</summary>
    private bool TryExchange(ref ConeCertificate answer)
    {
        bool startsFull = _areIndependent;
        if (startsFull)
        {
            _full.Respond(answer.Heights.Cells, _changes);
            startsFull = 3 * Values.CountBelow(_changes.Cells, _rays.Count, 0) < _rays.Count;
        }

        _tableau.CopyFrom(startsFull ? _full : _empty);
        _tableau.Values.Set(startsFull ? _changes : answer.Heights);
        if (!_tableau.TrySettle(_areIndependent ? 0 : Thresholds.SimplexNoise, Thresholds.TableauPivot))
        {
            return false;
        }

        answer.Weights.Set(_tableau.Values);
        answer.Count = 0;
        for (ulong rest = _tableau.Face; rest != 0; rest &= rest - 1)
        {
            answer.Members[answer.Count++] = BitOperations.TrailingZeroCount(rest);
        }

        return true;
    }

    private bool TryPivot(ref Run run, ref ConeCertificate answer)
    {
        _pivoting.Restart();
        for (long i = 0; i < _rays.Count; i++)
        {
            _pivoting.Candidates[i] = new Candidate { Excess = answer.Heights[i] };
            if (answer.Heights[i] < 0 && 2 * _pivoting.FreeCount < _rays.Dimension + _rays.Count / 2)
            {
                _pivoting.Release(i);
            }
        }

        if (!_pivoting.TrySolve(ref run, Thresholds.SimplexNoise))
        {
            return false;
        }

        answer.Count = _pivoting.FreeCount;
        for (long k = 0; k < answer.Count; k++)
        {
            answer.Members[k] = _pivoting.Free[k];
            answer.Weights[answer.Members[k]] = _pivoting.Candidates[answer.Members[k]].Change;
        }

        return true;
    }

    /// <summary>Levels the members' measured heights, without a change of the face.</summary>
    private readonly bool TryCorrect(ref Run run, ref ConeCertificate answer)
    {
        if (IsFew)
        {
            _tableau.Respond(answer.Heights.Cells, _changes);
        }
        else
        {
            for (long k = 0; k < answer.Count; k++)
            {
                _changes[k] = -answer.Heights[answer.Members[k]];
            }

            _pivoting.SolveFree(_changes.Data, answer.Heights.Data);
            for (long k = 0; k < answer.Count; k++)
            {
                _changes[answer.Members[k]] = answer.Heights[k];
            }
        }

        answer.Correct(_changes);
        return !run.Stopped;
    }
}
