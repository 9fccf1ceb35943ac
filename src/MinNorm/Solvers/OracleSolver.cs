namespace MinNorm;

/// <summary>The minimum-norm point of a polytope that an oracle describes: solve over the vertices seen, ask for one below the face, repeat.</summary>
internal struct OracleSolver
{
    private Oracle _oracle;
    private Hull _seen;
    private Face _face;
    private Proof _proof;
    private Wolfe _wolfe;
    private Recursion _recursion;
    private Row _vertex;
    private Row _question;

    /// <summary>Vertices that left the face often return, and remembering them saves calls.</summary>
    public static long Memory(long dimension) => (4 * dimension) + 16;

    public static Status Solve(ref Run run, in Oracle oracle, ref Result result)
    {
        long dimension = oracle.Dimension;
        if ((oracle.Exists || run.Fail(Status.NullPointer, "oracle", "lowest_vertex is NULL"))
            && (dimension is > 0 and <= Limits.Dimension || run.Fail(dimension > 0 ? Status.TooLarge : Status.EmptySet, "oracle", "has dimension #", dimension))
            && Checks.Vectors(ref run, result, dimension)
            && (result.SupportP.Capacity > dimension || !(result.SupportP.IsWanted || result.Vertices.Exists)
                || Checks.Short(ref run, "result.support_p.capacity", result.SupportP.Capacity, dimension + 1)))
        {
            OracleSolver solver = new() { _oracle = oracle };
            solver.Solve(ref run, ref result);
        }

        run.Arena.Release();
        return Outcome.Record(run, ref result);
    }

    private void Solve(ref Run run, ref Result result)
    {
        long dimension = _oracle.Dimension;
        _seen = Hull.Pool(ref run, Memory(dimension), dimension);
        _face = new Face(ref run, 1, dimension, long.MaxValue);
        _proof = new Proof(ref run, dimension);
        _vertex = run.TakeRow(dimension);
        _question = run.TakeRow(dimension);
        Certificate certificate = new(ref run, dimension, 1);
        if (run.Options.Method == Method.Recursive)
        {
            _recursion.Plan(ref run, _seen with { View = _seen.View with { Count = dimension + 2 } }, default, 1, ref _proof);
        }

        if (run.Failed || !Start(ref run) || !Search(ref run))
        {
            return;
        }

        for (long i = 0; i < _face.Count; i++)
        {
            _face.Members[i].Id = i;
            _face.Point(i).Write(result.Vertices.FromIfAny(i * result.VectorCapacity), dimension, 1 / _proof.Unit);
        }

        certificate.Evaluate(run.Options, ref _face, _proof);
        certificate.Publish(_face, _proof, ref result);
        run.Stop = certificate.Bounds.Judge(run.Options, _proof.Unit, run.Stopped ? run.Stop : Status.PrecisionLimit);
    }

    /// <summary>The first vertex, lowest along the warm start's direction or along the diagonal, also sets the unit.</summary>
    private bool Start(ref Run run)
    {
        long dimension = _oracle.Dimension;
        Cells<Result> warm = run.Options.WarmStart;
        _face.Direction.Clear();
        if (warm.Exists && warm[0].Direction.Exists && warm[0].VectorCapacity >= dimension)
        {
            _face.Direction.Read(Points.Of(warm[0].Direction, 1, dimension, dimension), 0, 0, dimension, 1);
        }

        if (!Thresholds.IsSafe(_face.Direction.Norm()))
        {
            _face.Direction.Cells.Fill(0, dimension, 1 / Math.Sqrt(dimension));
        }

        if (!Ask(ref run))
        {
            return false;
        }

        _face.List(ref run, _seen, 0, 0, 1);
        _face.Rebuild(ref run);
        _wolfe.Restart();
        return true;
    }

    private bool Search(ref Run run)
    {
        bool recursive = run.Options.Method == Method.Recursive;
        for (bool moved = true; moved && !_face.Touches && !run.Cancelled;)
        {
            if (recursive || _seen.Count == Memory(_oracle.Dimension))
            {
                KeepOnlyFace();
            }

            if (!Ask(ref run))
            {
                return false;
            }

            // An inexact oracle may return a vertex above the face, which is in the polytope too.
            double level = _face.Level(0), lowest = Math.Min(_vertex.Dot(_face.Direction), level), norm = _face.Norm;
            _proof.Note(_face.Direction, lowest);
            if (level - lowest <= Thresholds.Negligible * _face.Mass / 4 || run.Stopped || _proof.Suffices(run.Options, norm))
            {
                break;
            }

            if (recursive)
            {
                _recursion.Resize(_seen.Count);
                if (!_recursion.Solve(ref run, ref _face, default))
                {
                    break;
                }
            }

            // Once rounding keeps the recursion from making progress, the factorised steps finish.
            long before = _wolfe.Insertions;
            _wolfe.Solve(ref run, ref _face, ref _seen, ref _seen);
            moved = recursive || _wolfe.Insertions > before;
            recursive &= _face.Norm < norm;
        }

        return !run.Failed;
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
    private bool Ask(ref Run run)
    {
        long dimension = _oracle.Dimension;
        _question.Set(_face.Direction);
        _vertex.Clear();
        _vertex.Cells.Fill(0, dimension, double.NaN);
        if (!_oracle.Ask(_question.Cells, _vertex.Cells))
        {
            return run.Fail(Status.OracleFailed, "oracle", "reported a failure in call #", run.Passes + 1);
        }

        if (!Checks.Numbers(ref run, _vertex.Cells, dimension, "the oracle's vertex"))
        {
            return false;
        }

        _proof.Unit = run.Passes++ == 0 ? Thresholds.UnitFor(_vertex.Largest()) : _proof.Unit;
        _vertex.Set(_vertex, _proof.Unit);
        _proof.Scale = Math.Max(_proof.Scale, _vertex.Norm());
        _proof.HeightError = Thresholds.Sum(dimension) * _proof.Scale;
        _seen.Append(0).Set(_vertex);
        run.Poll();
        return _proof.Scale < 1 / Thresholds.Underflow || run.Fail(Status.TooLarge, "the oracle's vertex", "is over 1e90 times as long as the first");
    }
}
