using System.Runtime.Intrinsics;
using MinNorm.Methods.Epa;
using MinNorm.Methods.Gjk;
using MinNorm.Shapes;

namespace MinNorm.Methods.Curves;

/// <summary>
/// The depth of two shapes of which one is curved. Newton's method finds it, and the expanding polytope proves that no other
/// direction is shallower.
/// </summary>
/// <remarks>
/// A corner y of the surface shows that P − Q reaches the goal along each u with y · u ≥ goal, which is a cap of directions. So a cap
/// that a <see cref="LocalProof"/> has shown can enter the surface as the corner that has that cap, though it lies outside P − Q. Such
/// a surface proves the goal or nothing, and starts again if a shallower direction turns up.
/// </remarks>
internal struct CurvedDepth
{
    /// <summary>
    /// Corners at which the search gives up, beside those for a polytope's rows: about two milliseconds.
    /// </summary>
    public const int MostCorners = DepthSearch.FirstCapacity << 6;
    private const int CornersPerRow = 16;

    /// <summary>
    /// Corners at which a <see cref="RingProof"/> is first tried, and its probes for each. It is tried again at four
    /// times as many.
    /// </summary>
    private const int RingCorners = DepthSearch.FirstCapacity;
    private const int ProbesPerCorner = 4;

    /// <summary>Steps of the surface before the first try of Newton's method. The wait grows with each try.</summary>
    private const int FirstWait = 2;

    /// <summary>
    /// Newton's method is slow to choose among rows. So a try also waits, up to a step, until the surface has narrowed
    /// the depth to a share of itself: a number over that of the pairs of rows.
    /// </summary>
    private const double FewPairs = 4;
    private const int LongestWait = 24;

    /// <summary>Steps of Newton's method in such a try, and when nothing else is left.</summary>
    private const int HastySteps = 6;
    private const int PatientSteps = 60;

    private readonly double _reach;

    /// <summary>The gap that counts as closed. The goal takes three quarters of it.</summary>
    private readonly double _allowed;
    private readonly double _closeness;
    private DepthSearch _search;

    /// <summary>The shallowest tangency so far, and its depth; infinite if there is none.</summary>
    private Tangency _best;
    private double _depth;

    /// <summary>At most the depth.</summary>
    private double _proved;
    private bool _hasCaps;

    [MethodImpl(AggressiveInlining)]
    private CurvedDepth(Ptr<byte> memory, in Options options, long dimension, double reach, double scale, double unit)
    {
        Unsafe.SkipInit(out _best);
        _search = new DepthSearch(memory, dimension, reach, scale, unit);
        _reach = reach;
        _allowed = double.MaxNative(Thresholds.Tolerance(options, 3), Thresholds.Negligible) * scale;
        _closeness = double.MaxNative(options.Tol, Tangency.ToRounding);
        _depth = double.PositiveInfinity;
        _proved = double.NegativeInfinity;
    }

    private static Vector256<long> NoRows => Vector256.Create(VertexRows.None);

    private readonly double Goal => double.MaxNative(_depth - (0.75 * _allowed), _depth / 4);

    /// <summary>Some direction is so much shallower than the best tangency that the goal is in doubt.</summary>
    private readonly bool IsBeaten => _search.Extent < ((2 * _depth) + Goal) / 3;

    private readonly bool IsProved => _proved >= Goal;

    /// <summary>From GJK's simplex around the origin. Falls back if it has no points to show.</summary>
    [MethodImpl(NoInlining)]
    public static Outcome FromSimplex<TP, TQ>(
        in GjkLoop gjk,
        ref Tangency tangency,
        ref MinkowskiDifference<TP, TQ> shapes,
        ref Run run,
        ref Result result
    )
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        Unsafe.SkipInit(out SurfaceStorage storage);
        CurvedDepth depth = new(storage.Aligned, run.Options, 3, gjk.Reach, gjk.Scale, gjk.Unit);
        for (int lane = 0; lane < 4; lane++)
        {
            depth._search.Surface.Corners[lane] = gjk.Simplex.Corner(lane);
        }

        (run.Passes, run.Iterations) = (gjk.Passes, gjk.Steps);

        return depth.Solve(ref tangency, ref shapes, ref run, run.Options, double.PositiveInfinity, ref result, out _);
    }

    /// <summary>
    /// Replaces or amends the result of the plain solve, which could not part the shapes and ended with the given
    /// status.
    /// </summary>
    [MethodImpl(NoInlining)]
    public static Status AfterPlain<TP, TQ>(
        in GjkLoop gjk,
        ref Tangency tangency,
        ref MinkowskiDifference<TP, TQ> shapes,
        ref Run run,
        in Options options,
        Status plain,
        ref Result result,
        out bool lacksPoints
    )
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        Unsafe.SkipInit(out SurfaceStorage storage);
        CurvedDepth depth = new(storage.Aligned, options, tangency.Dimension, gjk.Reach, gjk.Scale, gjk.Unit);
        depth._search.FindTetrahedron(ref run, ref shapes);
        Status ending = plain;
        Outcome outcome =
            depth._search.IsShallow || run.Cancelled
                ? Outcome.FallBack
                : depth.Solve(
                    ref tangency,
                    ref shapes,
                    ref run,
                    options,
                    result.UpperBound * gjk.Unit,
                    ref result,
                    out ending
                );
        lacksPoints = outcome.FallsBack && depth._proved > 0;
        depth._search.Level = depth._proved + depth._search.Rounding;
        return outcome.FallsBack
            ? DepthCertificate.Amend(options, depth._search, DepthCertificate.Shortfall(run, plain, ending), ref result)
            : outcome.Status;
    }

    /// <summary><paramref name="known"/> is an upper bound on the signed distance from elsewhere.</summary>
    private Outcome Solve<TP, TQ>(
        ref Tangency tangency,
        ref MinkowskiDifference<TP, TQ> shapes,
        ref Run run,
        in Options options,
        double known,
        ref Result result,
        out Status ending
    )
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        Arena callers = run.Arena;
        run.Arena = callers.Share(0, 1);
        ending = _search.Surface.TryStart()
            ? Search(ref tangency, ref shapes, ref run, options, known)
            : Status.PrecisionLimit;
        bool isFinal =
            !IsProved
            && !_hasCaps
            && DepthCertificate.TryPublishClosed(options, _search, shapes.P.Rows, shapes.Q.Rows, ref result);
        run.ReturnScratch(callers);
        run.Iterations += _search.Steps;
        run.Refinements = tangency.Steps;
        run.Passes += tangency.Steps;
        if (isFinal)
        {
            SeparatingAxis.Write(-_search.Outward.AsQuad(), ref result.Hint);
            return Status.Optimal;
        }

        if (
            _depth > _search.Extent + (_allowed / 4)
            || !(_proved > 0 || Math.Abs(_depth) < Thresholds.Promise / 2 * _search.Scale)
        )
        {
            return Outcome.FallBack;
        }

        TangencyCertificate found = new(_best, _reach);
        found.WriteVectors(_best, shapes.P.Rows, shapes.Q.Rows, touches: false, _search.Unit, ref result);
        Status status = found.BoundDepth(
            options,
            _proved > 0 ? -_proved : found.Upper,
            _search.Scale,
            _search.Unit,
            ref result
        );
        return status == Status.PrecisionLimit ? ending : status;
    }

    /// <summary>Returns the status to give if the bounds prove no better one.</summary>
    [MethodImpl(AggressiveInlining)]
    private Status Search<TP, TQ>(
        ref Tangency tangency,
        ref MinkowskiDifference<TP, TQ> shapes,
        ref Run run,
        in Options options,
        double known
    )
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        int mostCorners = (int)
            Math.Min(
                MostCorners + (CornersPerRow * (shapes.P.Rows.Count + shapes.Q.Rows.Count)),
                DepthSearch.MostCorners
            );
        int ringCorners = tangency.Dimension == 3 ? RingCorners : int.MaxValue;
        double narrow = FewPairs / Math.Max((double)shapes.P.Rows.Count * shapes.Q.Rows.Count, FewPairs);
        long wait = FirstWait;
        long due = FirstWait;
        while (!IsProved)
        {
            bool hasRoom = _search.Surface.CornerCount < mostCorners && _search.TryMakeRoom(ref run, mostCorners);
            if (ringCorners <= MostCorners && (!hasRoom || _search.Surface.CornerCount >= ringCorners))
            {
                ringCorners = hasRoom ? ringCorners : MostCorners;
                ProveByRings(ref tangency, ref shapes, ref run, ProbesPerCorner * ringCorners);
                ringCorners *= 4;
                if (ringCorners > MostCorners / 4 && !IsProved)
                {
                    // Caps prove all or nothing, so the bound of a search that may not end comes from true corners alone.
                    DropCaps();
                    due = long.MaxValue;
                }

                if (_proved >= _search.Extent - (0.75 * _allowed))
                {
                    break;
                }

                continue;
            }

            if (!hasRoom)
            {
                Improve(ref tangency, ref shapes, -_search.Outward.AsQuad(), NoRows, PatientSteps);
                Improve(ref tangency, ref shapes, _search.Outward.AsQuad(), NoRows, PatientSteps);
                return _search.Surface.CornerCount < mostCorners ? Status.MemoryLimit : Status.PrecisionLimit;
            }

            bool isNarrow = _search.Extent - _search.Level <= narrow * _search.Extent;
            if (_search.Steps >= due && (isNarrow || _search.Steps >= LongestWait))
            {
                due = _search.Steps + ++wait;
                wait += wait / 4;
                Guess(ref tangency, ref shapes);
                continue;
            }

            _search.Goal = Goal;
            Outcome outcome = _search.Step(ref run, options, ref shapes, known, _hasCaps);
            double level = _search.Level - _search.Rounding;
            _proved =
                !_hasCaps ? double.MaxNative(_proved, level)
                : level >= Goal ? Goal
                : _proved;
            if (_hasCaps && !IsProved && (_search.Final >= 0 || IsBeaten))
            {
                DropCaps();
                Improve(ref tangency, ref shapes, -_search.Outward.AsQuad(), NoRows, HastySteps);
            }
            else if (!outcome.FallsBack)
            {
                return outcome.Status == Status.Optimal ? Status.PrecisionLimit : outcome.Status;
            }
        }

        return Status.PrecisionLimit;
    }

    /// <summary>
    /// Runs Newton's method from the surface's nearest triangle, and takes in the cap that it finds.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private void Guess<TP, TQ>(ref Tangency tangency, ref MinkowskiDifference<TP, TQ> shapes)
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        ref readonly Triangle nearest = ref _search.Surface[_search.Surface.Nearest()];
        Vector256<long> likely = NoRows;
        for (int i = 0; i < 3; i++)
        {
            ref Corner corner = ref _search.Surface.Corners[_search.Surface.CornerOf(nearest, i)];
            Unsafe.Add(ref Unsafe.As<Vector256<long>, long>(ref likely), i) = VertexRows.Join(corner.RowP, corner.RowQ);
        }

        Vec3 outward = _search.Dimension == 3 ? nearest.Normal : _search.WithinSpace(nearest.Normal);
        double cosine = FindCap(ref tangency, ref shapes, -outward.AsQuad(), likely);
        if (cosine < 1)
        {
            InsertCap(tangency.Direction, cosine);
        }
    }

    /// <summary>
    /// Runs Newton's method, and returns the cosine of the cap that it adds to the proof; 1 if there is none or no
    /// need.
    /// </summary>
    [MethodImpl(NoInlining)]
    private double FindCap<TP, TQ>(
        ref Tangency tangency,
        ref MinkowskiDifference<TP, TQ> shapes,
        Quad start,
        Vector256<long> likely
    )
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        if (!Improve(ref tangency, ref shapes, start, likely, HastySteps) || IsProved || Goal <= 0 || IsBeaten)
        {
            return 1;
        }

        double cosine = LocalProof.Cosine(tangency, new TangencyCertificate(tangency, _reach), Goal, _reach);
        _proved =
            cosine < 0 && LocalProof.CoversTheRest(ref shapes, tangency.Direction, cosine, Goal, _reach)
                ? Goal
                : _proved;
        return IsProved ? 1 : cosine;
    }

    /// <summary>The corner is kept within the reach, and a cap too small to be worth one is left out.</summary>
    private void InsertCap(Quad direction, double cosine)
    {
        cosine = double.MaxNative(cosine, Goal / _reach);
        _hasCaps |=
            cosine < 1 - Thresholds.Progress && _search.Surface.TryInsert(Vec3.Of(direction * (-Goal / cosine)));
    }

    /// <summary>
    /// Runs Newton's method, and keeps what it finds if that is shallower. Returns whether it found a tangency.
    /// </summary>
    [MethodImpl(NoInlining)]
    private bool Improve<TP, TQ>(
        ref Tangency tangency,
        ref MinkowskiDifference<TP, TQ> shapes,
        Quad start,
        Vector256<long> likely,
        int mostSteps
    )
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        if (!tangency.TrySolve(ref shapes, start, likely, _closeness, mostSteps))
        {
            return false;
        }

        TangencyCertificate found = new(tangency, _reach);
        double depth = tangency.Blur - tangency.Height;
        _search.Note(Vec3.Of(-tangency.Direction), depth);
        bool isTangent = found.Miss(tangency.Direction) + Math.Abs(depth + found.Distance) <= _allowed / 2;
        if (isTangent && depth < _depth - (_allowed / 8))
        {
            DropCaps();
            (_best, _depth) = (tangency, depth);
            _proved = double.MaxNative(_proved, LocalProof.DepthByBalls(tangency, _reach));
        }

        return isTangent;
    }

    [MethodImpl(NoInlining)]
    private void ProveByRings<TP, TQ>(
        ref Tangency tangency,
        ref MinkowskiDifference<TP, TQ> shapes,
        ref Run run,
        int probes
    )
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        Improve(ref tangency, ref shapes, -_search.Outward.AsQuad(), NoRows, PatientSteps);
        RingProof rings = new(tangency.Bulges, _search.Outward.AsQuad(), _search.Extent, _allowed / 2, _reach);
        _proved =
            rings.Goal > 0 && rings.TryProve(ref shapes, probes) && rings.Goal > 0
                ? Math.Max(_proved, rings.Goal)
                : _proved;
        run.Passes += rings.Probes;
        _search.Note(Vec3.Of(rings.Outward), rings.Extent);
        if (!IsProved)
        {
            Improve(ref tangency, ref shapes, -rings.Outward, NoRows, PatientSteps);
        }
    }

    private void DropCaps()
    {
        if (_hasCaps)
        {
            _search.Restart();
            _hasCaps = false;
        }
    }
}
