using MinNorm.Methods.Recursive;
using MinNorm.Methods.Wolfe;
using MinNorm.Shapes;

namespace MinNorm.Problems.Hulls;

/// <summary>
/// The minimum-norm point of a polytope that an oracle describes: ask for the lowest vertex, take one of Wolfe's
/// steps, repeat. The face and its factorisation last from call to call.
/// </summary>
internal struct OracleSolver
{
    /// <summary>Vertices to make room for at first, where memory is taken as the support grows.</summary>
    private const long FirstCapacity = 8;

    /// <summary>
    /// Numbers in a face up to which a step costs less than most oracles. The vertices that have left it are then
    /// remembered and tried again, which saves a fifth of the calls for up to twenty times the steps.
    /// </summary>
    private const long CheapFace = 1 << 11;

    private Oracle _oracle;
    private Hull _seen;
    private long _capacity;
    private Face _face;
    private SeparatingPlane _plane;
    private Wolfe _wolfe;
    private Recursion _recursion;
    private Row _vertex;
    private Row _question;

    /// <summary>The most vertices to remember. The recursion solves over the face's own, and one more.</summary>
    private static long Memory(long dimension, in Options options) =>
        options.Method == Method.Recursive
            ? dimension + 2
            : Math.Min((4 * dimension) + 16, (8 * CheapFace / dimension) + 1);

    public static double Bytes(long dimension, in Options options)
    {
        long count = Memory(dimension, options);
        return GeneralSolver.Bytes(Math.Max(count, dimension + 2), dimension, options)
            + Hull.WorkingSetBytes(count, Row.Bytes(dimension))
            + (3 * Row.Bytes(dimension));
    }

    public static Status Solve(ref Run run, in Oracle oracle, ref Result result)
    {
        OracleSolver solver = new() { _oracle = oracle };
        Status status =
            Checks.Unsigned(ref run) && IsValid(ref run, oracle, result) ? solver.Solve(ref run, ref result) : run.Stop;
        run.Arena.Release();
        return run.Finish(status, ref result);
    }

    private static bool IsValid(ref Run run, in Oracle oracle, in Result result)
    {
        if (!oracle.Exists)
        {
            return run.Fail(Status.NullPointer, "oracle", "lowest_vertex is NULL");
        }

        if (oracle.Dimension is <= 0 or > Limits.Dimension)
        {
            return run.Fail(
                oracle.Dimension > 0 ? Status.TooLarge : Status.EmptySet,
                "oracle",
                "has dimension #",
                oracle.Dimension
            );
        }

        return Checks.Vectors(ref run, result, oracle.Dimension) && HasRoom(ref run, result, 1);
    }

    private static bool HasRoom(ref Run run, in Result result, long support) =>
        result.SupportP.Capacity >= support
        || !(result.SupportP.IsWanted || result.Vertices.Exists)
        || Checks.Short(ref run, "result.support_p.capacity", result.SupportP.Capacity, support);

    private Status Solve(ref Run run, ref Result result)
    {
        // A workspace that holds the worst case holds it only if nothing is taken twice.
        long dimension = _oracle.Dimension;
        bool takesAll = !run.Arena.Grows && run.Arena.Room >= Bytes(dimension, run.Options);
        _face = new Face(ref run, Geometry.OneHull, dimension, long.MaxValue, takesAll);
        _plane = new SeparatingPlane(ref run, dimension);
        _vertex = run.TakeRow(dimension);
        _question = run.TakeRow(dimension);
        Certificate certificate = new(ref run, _face);
        Reserve(ref run, takesAll ? long.MaxValue : FirstCapacity);
        if (run.Failed || !TryStart(ref run) || !TrySearch(ref run) || !TryWriteVertices(ref run, result))
        {
            return run.Stop;
        }

        certificate.Evaluate(run.Options, ref _face, _plane);
        certificate.Publish(_face, _plane, ref result);
        result.PointQ.Fill(0, dimension, 0);
        return certificate.Bounds.Judge(run.Options, _plane.Unit, run.Shortfall);
    }

    /// <summary>Moves the vertices seen to a larger place.</summary>
    private void Reserve(ref Run run, long capacity)
    {
        long dimension = _oracle.Dimension;
        _capacity = Math.Min(capacity, Memory(dimension, run.Options));
        Hull earlier = _seen;
        _seen = Hull.WorkingSet(ref run, _capacity, dimension);
        for (long i = 0; i < earlier.Count && !run.Failed; i++)
        {
            _seen.Append(earlier, i);
        }

        if (run.Options.Method == Method.Recursive)
        {
            _recursion = default;
            Hull largest = _seen with { View = _seen.View with { Count = Math.Min(_capacity, dimension + 2) } };
            _recursion.Plan(ref run, new(in largest), ref _plane);
        }
    }

    private readonly bool TryWriteVertices(ref Run run, in Result result)
    {
        if (!HasRoom(ref run, result, _face.Count))
        {
            return false;
        }

        Ptr<double> vertices = result.Vertices;
        long pitch = result.VectorCapacity;
        if (run.Options.OffersVertexRoom)
        {
            vertices = run.Callbacks.RoomForVertices(run.Options, _face.Count);
            pitch = _oracle.Dimension;
            if (!vertices.Exists)
            {
                return run.Fail(Status.OutOfMemory, "vertex_room", "gave no room for # vertices", _face.Count);
            }
        }

        for (long i = 0; i < _face.Count; i++)
        {
            _face.Members[i].Id = i;
            _face.Point(i).Write(vertices.FromIfAny(i * pitch), _oracle.Dimension, 1 / _plane.Unit);
        }

        return true;
    }

    /// <summary>
    /// The first vertex, lowest along the warm start's direction or along the diagonal, also sets the unit.
    /// </summary>
    private bool TryStart(ref Run run)
    {
        long dimension = _oracle.Dimension;
        Ptr<Result> warm = run.Options.WarmStart;
        _face.Direction.Clear();
        if (warm.Exists && warm[0].Direction.Exists && warm[0].VectorCapacity >= dimension)
        {
            _face.Direction.Read(Points.Of(warm[0].Direction, 1, dimension, dimension), 0, 0, dimension, 1);
        }

        if (!Thresholds.IsSafe(_face.Direction.Norm()))
        {
            _face.Direction.Start.Fill(0, dimension, 1 / Math.Sqrt(dimension));
        }

        if (!TryAsk(ref run))
        {
            return false;
        }

        _face.List(ref run, _seen, 0, 0, 1);
        _face.Rebuild(ref run);
        _wolfe.Restart();
        return true;
    }

    private bool TrySearch(ref Run run)
    {
        bool recursive = run.Options.Method == Method.Recursive;
        bool moved = true;
        while (moved && !_face.Touches && !run.Cancelled)
        {
            bool remembers = _face.Count * _oracle.Dimension <= CheapFace;
            if (recursive)
            {
                KeepOnlyFace();
            }
            else if (!remembers || _seen.Count == Memory(_oracle.Dimension, run.Options))
            {
                _seen.View.Count = 0;
            }

            if (!TryAsk(ref run))
            {
                return false;
            }

            // An inexact oracle may miss a vertex that it has shown before, so every remembered one counts.
            double level = _face.Level(0);
            double norm = _face.Norm;
            _seen.Measure(ref run, _face.Direction);
            double lowest = Math.Min(Values.Least(_seen.Heights, _seen.Count, out _), level);
            _plane.Note(_face.Direction, lowest);
            if (
                level - lowest <= Thresholds.Negligible * _face.Mass / 4
                || run.Stopped
                || _plane.Suffices(run.Options, norm)
                || (run.Options.Method == Method.Auto && IsStoppedByCaller(ref run, lowest))
            )
            {
                break;
            }

            if (recursive)
            {
                _recursion.Resize(_seen.Count);
                if (!_recursion.TrySolve(ref run, ref _face, default))
                {
                    break;
                }
            }

            // Once rounding keeps the recursion from making progress, the factorised steps finish.
            long before = _wolfe.Insertions;
            _wolfe.Solve(ref run, ref _face, new(in _seen));
            moved = recursive || _wolfe.Insertions > before;
            recursive &= _face.Norm < norm;
        }

        return !run.Failed;
    }

    /// <summary>Shows the caller's callback the point along which the oracle was last asked.</summary>
    private readonly bool IsStoppedByCaller(ref Run run, double lowest)
    {
        if (run.Options.IsWatched)
        {
            Observer.ReportFace(ref run, _face, lowest, _plane, spare: _question);
        }

        return run.Stopped;
    }

    private void KeepOnlyFace()
    {
        _seen.View.Count = 0;
        for (long i = 0; i < _face.Count; i++)
        {
            _seen.Append(i).Set(_face.Point(i));
        }
    }

    /// <summary>Asks for the lowest vertex along the face's direction, and remembers it.</summary>
    private bool TryAsk(ref Run run)
    {
        long dimension = _oracle.Dimension;
        if (_seen.Count == _capacity)
        {
            Reserve(ref run, 2 * _capacity);
        }

        if (run.Failed)
        {
            return false;
        }

        _question.Set(_face.Direction);
        _vertex.Clear();
        _vertex.Start.Fill(0, dimension, double.NaN);
        if (!run.Callbacks.Ask(_oracle, _question.Start, _vertex.Start))
        {
            return run.Fail(Status.OracleFailed, "oracle", "reported a failure in call #", run.Passes + 1);
        }

        if (!Checks.Numbers(ref run, _vertex.Start, dimension, "the oracle's vertex"))
        {
            return false;
        }

        if (run.Passes == 0)
        {
            _plane.Unit = Thresholds.UnitFor(_vertex.Largest());
        }

        run.Passes++;
        _vertex.Set(_vertex, _plane.Unit);
        _plane.Scale = Math.Max(_plane.Scale, _vertex.Norm());
        _plane.HeightError = Thresholds.Sum(dimension) * _plane.Scale;
        _seen.Append(0).Set(_vertex);

        // It may also show a vertex below what it gave as the lowest along an earlier direction.
        if (double.IsFinite(_plane.Lowest))
        {
            _plane.Lowest = Math.Min(_plane.Lowest, _vertex.Dot(_plane.Direction));
        }

        run.Poll();
        return run.Require(
            _plane.Scale < 1 / Thresholds.Underflow,
            Status.TooLarge,
            "the oracle's vertex",
            "is over 1e90 times as long as the first"
        );
    }
}
