using MinNorm.Problems.Hulls;
using MinNorm.Shapes;

namespace MinNorm.Problems.Primitives;

/// <summary>An ellipsoid against any other body in more than three dimensions, by a search over one number.</summary>
/// <remarks>
/// Against a polytope that number is the multiplier λ of <see cref="Secular"/>. For a given λ, the polytope's best point is its shortest
/// in the metric with the weights λ / (λ + σᵢ²) along the ellipsoid's axes, which is one posed solve.
/// Two ellipsoids M·B and N·B sum to a set that lies inside the ellipsoid of the matrix [M / √β, N / √(1 − β)], and touches it for every
/// β. The right β puts the two parts of the nearest point equally far out in their balls.
/// </remarks>
internal struct EllipsoidSearch
{
    private const int MostSteps = 80;

    /// <summary>The range of log₂ of λ over the squared mass, and of β over 1 − β.</summary>
    private const double LeastExponent = -100;
    private const double MostExponent = 100;

    private readonly PrincipalAxes _axes;
    private readonly long _dimension;

    /// <summary>
    /// The sum of both shifts, and the point that the ellipsoid should cancel: in the world and along the axes.
    /// </summary>
    private readonly Row _centre;
    private readonly Row _world;
    private readonly Row _turned;
    private readonly Row _inBall;
    private readonly Row _outward;
    private readonly Row _weights;

    /// <summary>The points of both ellipsoids' own balls, side by side.</summary>
    private readonly Row _own;

    private EllipsoidSearch(ref Run run, in BodyPair pair, int ellipsoids)
    {
        _dimension = pair.Dimension;
        _axes = new PrincipalAxes(ref run, _dimension, ellipsoids * _dimension);
        _own = run.TakeRow(ellipsoids * _dimension);
        Rows rows = run.TakeRows(6, _dimension);
        (_centre, _world, _turned, _inBall, _outward, _weights) = (
            rows[0],
            rows[1],
            rows[2],
            rows[3],
            rows[4],
            rows[5]
        );
        if (!run.Failed)
        {
            new Row(rows.Start, 6 * rows.Pitch).Clear();
            _centre.SetSum(pair.Bodies[0].Shift, pair.Bodies[1].Shift, 1);
        }
    }

    /// <summary>Beside the memory of one solve on the polytope.</summary>
    public static double Bytes(long dimension) =>
        PrincipalAxes.Bytes(dimension, 2 * dimension) + (((2 * dimension) + 16) * Row.Bytes(dimension));

    /// <summary>The side is that of an ellipsoid.</summary>
    public static void Solve(ref Run run, ref BodyPair pair, int side, ref Result result)
    {
        int ellipsoids = pair.Bodies[1 - side].Outline == Outline.Curved ? 2 : 1;
        EllipsoidSearch search = new(ref run, pair, ellipsoids);
        for (int k = 0; k < ellipsoids && !run.Failed; k++)
        {
            search.WriteMatrix(pair.Bodies[side ^ k], k);
            BodyPair.ListOne(0, ref result.Side(side ^ k));
        }

        if (!run.Failed && ellipsoids == 2)
        {
            search.AgainstEllipsoid(ref run, ref pair, side);
        }
        else if (!run.Failed)
        {
            search.AgainstPolytope(ref run, ref pair, side, ref result.Side(1 - side));
        }
    }

    /// <summary>
    /// Nearly 2ˣ, and rising with x: it is linear between the powers of two. The library calls no system's exponential.
    /// </summary>
    private static double Exp2(double exponent) =>
        Thresholds.PowerOfTwo((int)Math.Floor(exponent)) * (1 + exponent - Math.Floor(exponent));

    private static double Log2(double value) =>
        value > 0 ? Math.ILogB(value) + (value / Thresholds.PowerOfTwoBelow(value)) - 1 : 4 * LeastExponent;

    private readonly void WriteMatrix(in Body ellipsoid, int block)
    {
        Ptr<double> rotation = ellipsoid.View.Rotation;
        for (long i = 0; i < _dimension; i++)
        {
            for (long j = 0; j < _dimension; j++)
            {
                double entry =
                    rotation.Exists ? rotation[(i * _dimension) + j]
                    : i == j ? 1
                    : 0;
                _axes.Matrix[i][(block * _dimension) + j] = entry * ellipsoid.Sign * ellipsoid.Extents[j];
            }
        }
    }

    /// <summary>Projects a point of the world, and returns λ.</summary>
    private readonly double Project(Row point)
    {
        _axes.Turn(point, _turned);
        double shift = Secular.Project(_turned, _axes.SemiAxes, _dimension, _inBall, _outward);
        _axes.Recover(_inBall, _own);
        return shift;
    }

    /// <summary>
    /// Gives an ellipsoid its own point, from its block of the ball's point times a factor. Returns how far out that
    /// was.
    /// </summary>
    private readonly double Place(in Body ellipsoid, int block, double factor)
    {
        double length = Survey.Norm(_own.Start.From(block * _dimension), _dimension, factor);
        for (long j = 0; j < _dimension; j++)
        {
            ellipsoid.Own[j] = -ellipsoid.Extents[j] * (_own[(block * _dimension) + j] * factor / Math.Max(length, 1));
        }

        return length;
    }

    private readonly void AgainstEllipsoid(ref Run run, ref BodyPair pair, int side)
    {
        Bracket bracket = new(LeastExponent, MostExponent);
        (double first, double second) = (1, 1);
        double exponent = Math.Clamp(
            Log2(pair.Bodies[side].Radius / pair.Bodies[1 - side].Radius),
            LeastExponent,
            MostExponent
        );
        for (int step = 0; step < MostSteps && !run.Stopped; step++)
        {
            double ratio = Exp2(exponent);
            (double newFirst, double newSecond) = (Math.Sqrt(1 + (1 / ratio)), Math.Sqrt(1 + ratio));
            for (long i = 0; i < _dimension; i++)
            {
                for (long j = 0; j < 2 * _dimension; j++)
                {
                    _axes.Matrix[i][j] *= j < _dimension ? newFirst / first : newSecond / second;
                }
            }

            (first, second) = (newFirst, newSecond);
            _axes.Decompose(ref run);
            Project(_centre);
            double imbalance = Log2(Place(pair.Bodies[1 - side], 1, second)) - Log2(Place(pair.Bodies[side], 0, first));
            pair.Keep();
            _axes.TurnBack(_outward, _world);
            pair.Offer(ref run, _world);
            double next = bracket.Next(exponent, imbalance, exponent - imbalance);
            if (pair.IsSettled(run.Options) || next == exponent)
            {
                return;
            }

            exponent = next;
            run.Advance();
        }
    }

    private readonly void AgainstPolytope(ref Run run, ref BodyPair pair, int side, ref Support support)
    {
        ref readonly Body polytope = ref pair.Bodies[1 - side];
        Metric metric = new(ref run, _dimension);
        _axes.Decompose(ref run);
        Bracket bracket = new(LeastExponent, MostExponent);
        double exponent = 0;
        for (
            int step = 0;
            step < MostSteps
                && !run.Failed
                && metric.TrySolve(ref run, polytope, this, Exp2(exponent) * pair.Mass * pair.Mass, pair.Plane.Unit);
            step++
        )
        {
            polytope.Carry(polytope.Own, _world);
            _world.Add(_centre, 1);
            double found = Log2(Project(_world) / (pair.Mass * pair.Mass));
            Place(pair.Bodies[side], 0, 1);
            pair.Keep();
            metric.List(ref support);
            for (long i = 0; i < _dimension; i++)
            {
                _outward[i] = _weights[i] * metric.Answer.Direction[i];
            }

            _axes.TurnBack(_outward, _world);
            pair.Offer(ref run, _world);

            // A flat ellipsoid takes in the point's part along it at λ = 0, and what is left falls with λ.
            found = Math.Max(found, exponent - 12);
            double next = bracket.Next(exponent, exponent - found, found);
            if (pair.IsSettled(run.Options) || next == exponent || run.Stopped)
            {
                return;
            }

            exponent = next;
            run.Advance();
        }
    }

    /// <summary>
    /// The polytope under the pose that turns the weighted metric into the plain one, and its shortest point there.
    /// </summary>
    private struct Metric
    {
        public Result Answer;
        private readonly Ptr<double> _matrix;
        private readonly Ptr<double> _shift;
        private readonly Row _row;

        public Metric(ref Run run, long dimension)
        {
            _matrix = run.Take<double>(dimension * dimension);
            _shift = run.Take<double>(dimension);
            _row = run.TakeRow(dimension);
            Answer.VectorCapacity = dimension;
            Answer.Direction = run.Take<double>(dimension);
            Answer.SupportP = new Support
            {
                Capacity = dimension + 1,
                Indices = run.Take<long>(dimension + 1),
                Weights = run.Take<double>(dimension + 1),
            };
        }

        public readonly void List(ref Support support)
        {
            support.Count = 0;
            for (long k = 0; k < Answer.SupportP.Count; k++)
            {
                support.Add(Answer.SupportP.Indices[k], Answer.SupportP.Weights[k]);
            }
        }

        /// <summary>Leaves the point in the polytope's own frame. Returns false if there is none.</summary>
        public bool TrySolve(ref Run run, in Body polytope, in EllipsoidSearch search, double shift, double unit)
        {
            Points view = Pose(polytope, search, shift, unit);
            if (polytope.Outline == Outline.Box)
            {
                SolveBox(ref run, view, polytope, unit);
                return !run.Failed;
            }

            HullSolver.SolveInner(
                ref run,
                new(in view),
                new Options
                {
                    Threads = run.Options.Threads,
                    WarmStart = Answer.SupportP.Count > 0 ? Ptr<Result>.At(Answer) : default,
                },
                ref Answer
            );
            run.Passes += Answer.Passes;
            polytope.Own.Clear();
            for (long k = 0; k < Answer.SupportP.Count; k++)
            {
                polytope.ReadRow(Answer.SupportP.Indices[k], _row);
                polytope.Own.Add(_row, Answer.SupportP.Weights[k]);
            }

            return Answer.SupportP.Count > 0;
        }

        private unsafe void SolveBox(ref Run run, in Points view, in Body box, double unit)
        {
            Options options = new() { Context = run.Options.Context, ShouldStop = run.Options.ShouldStop };
            Run inner = run.ForInner(options);
            BodyPair pair = new(ref inner, new(in view), unit);
            if (!inner.Stopped)
            {
                BodyWolfe.Solve(ref inner, ref pair, ref Answer);
            }

            if (inner.Failed || Answer.SupportP.Count == 0)
            {
                run.Interrupt(inner.Stop);
            }
            else
            {
                box.Own.Set(pair.Bodies[0].Own);
                pair.Plane.Direction.Write(Answer.Direction, view.Dimension, 1);
            }

            inner.Arena.Release();
            run.Absorb(inner);
            run.Passes += inner.Passes;
        }

        private readonly Points Pose(in Body polytope, in EllipsoidSearch search, double shift, double unit)
        {
            long dimension = search._dimension;
            Row weights = search._weights;
            for (long i = 0; i < dimension; i++)
            {
                weights[i] = 1 / Math.Sqrt(shift + (search._axes.SemiAxes[i] * search._axes.SemiAxes[i]));
            }

            weights.Set(weights, 1 / weights.Largest());
            for (long i = 0; i < dimension; i++)
            {
                _row.Clear();
                polytope.Turn(search._axes.Axes[i], _row);
                _row.Write(_matrix.From(i * dimension), dimension, weights[i]);
                _shift[i] = weights[i] * search._axes.Axes[i].Dot(search._centre) / unit;
            }

            return polytope.View with
            {
                Rotation = _matrix,
                Translation = _shift,
            };
        }
    }
}
