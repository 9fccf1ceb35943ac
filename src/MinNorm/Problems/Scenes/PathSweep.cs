using System.Runtime.Intrinsics;

namespace MinNorm.Problems.Scenes;

/// <summary>
/// The first contact along a path of configurations, or the proof that there is none. Each step between waypoints is
/// searched with boxes that hold the shapes all the way, and the pairs that no cheap bound parts go to a <see
/// cref="PairSweep"/>.
/// </summary>
internal struct PathSweep : IBoxVisitor
{
    /// <summary>Solves that a path gets unless the caller says otherwise: a few seconds.</summary>
    private const long MostSolves = 1_000_000;

    private readonly double _margin;
    private readonly Ptr<PairSolver> _solver;
    private readonly Ptr<Result> _result;
    private Configuration _start;
    private Configuration _end;

    /// <summary>Within the step: no contact is before the first time, and one is by the second.</summary>
    private double _free;
    private double _proved;
    private (long First, long Second) _pair;

    private PathSweep(ref Run run, Ptr<SceneBuffer> scene, double margin, ref PairSolver solver, ref Result result)
    {
        (_margin, _solver, _result, _pair) = (margin, Ptr<PairSolver>.At(solver), Ptr<Result>.At(result), (-1, -1));
        _start = new Configuration(ref run, scene);
        _end = new Configuration(ref run, scene);
    }

    public readonly double Range => _margin;

    public static Status Solve(
        ref Run run,
        Ptr<SceneBuffer> scene,
        Ptr<double> path,
        long poseCount,
        double margin,
        Ptr<long> pair,
        ref Result result
    )
    {
        result.ClaimNothing();
        pair.Fill(0, 2, -1);
        long waypoints = SceneBuffer.Open(ref run, scene, path, poseCount, margin, "path");
        bool isValid =
            waypoints >= 0
            && run.Require(waypoints > 0, Status.EmptySet, "path", "has no waypoints")
            && Checks.Vectors(ref run, result, scene[0].Dimension)
            && Checks.Support(
                ref run,
                result.SupportP,
                scene[0].MostRows,
                scene[0].Dimension,
                "result.support_p.capacity"
            )
            && Checks.Support(
                ref run,
                result.SupportQ,
                scene[0].MostRows,
                scene[0].Dimension,
                "result.support_q.capacity"
            );
        if (!isValid)
        {
            return run.Finish(ref result);
        }

        Span<byte> stack = stackalloc byte[Configuration.StackBytes];
        Arena callers = run.BorrowScratch(stack);
        PairSolver solver = default;
        solver.Begin();
        PathSweep sweep = new(ref run, scene, margin, ref solver, ref result);
        run.Limit = run.Options.MaxIterations > 0 ? run.Limit : MostSolves;
        Status status = run.Failed ? run.Stop : sweep.Follow(ref run, path, waypoints);
        pair.Put(0, sweep._pair.First);
        pair.Put(1, sweep._pair.Second);
        run.ReturnScratch(callers);
        return run.Finish(status, ref result);
    }

    [MethodImpl(NoInlining)]
    public bool Visit(ref Run run, long first, long second)
    {
        if (_start.Scene.Ignores(first, second))
        {
            return true;
        }

        Quad direction = _start.Direction(first, second);
        double needed = _margin + Sag(first) + (second < _start.Scene.MovingCount ? Sag(second) : 0);
        if (
            _start.Gap(first, second, direction, needed) > needed
            && _end.Gap(first, second, direction, needed) > needed
        )
        {
            return true;
        }

        PairSweep pair = new(_start, _end, ref _solver[0], first, second, _margin);
        if (pair.TryFindContact(ref run, direction, _free))
        {
            _pair = (first, second);
            _solver[0].CopyVectors(_start.Scene.Dimension, ref _result[0]);
            _result[0].Violation = _solver[0].Result.UpperBound;
        }

        (_free, _proved) = (Math.Min(_free, pair.Free), Math.Min(_proved, pair.Proved));
        return !run.Failed && _free > 0;
    }

    /// <summary>The whole path is checked, also beyond a contact.</summary>
    private Status Follow(ref Run run, Ptr<double> path, long waypoints)
    {
        long length = _start.Scene.MovingCount * _start.Scene.PoseLength;
        long step = 0;
        bool isFree = true;
        for (long waypoint = 0; waypoint < Math.Max(waypoints, 2); waypoint++)
        {
            (_start, _end) = (_end, _start);
            if (
                !_end.TryRead(ref run, path.From(Math.Min(waypoint, waypoints - 1) * length))
                || !AreRigid(ref run, hasStart: waypoint > 0)
            )
            {
                run.Blame("waypoint #: ", waypoint);
                return run.Stop;
            }

            if (isFree && waypoint > 0)
            {
                step = waypoint - 1;
                isFree = TryPass(ref run);
            }
        }

        return run.Failed ? run.Stop : Conclude(ref run, path, step, isFree);
    }

    private readonly bool AreRigid(ref Run run, bool hasStart)
    {
        long dimension = _end.Scene.Dimension;
        for (long shape = 0; shape < _end.Scene.MovingCount && !run.Failed; shape++)
        {
            run.Require(
                Motion.IsRigid(_end.Moving[shape].Pose, dimension),
                Status.BadArgument,
                "path",
                "the pose of shape # is not rigid; it may only turn and move",
                shape
            );
            run.Require(
                !hasStart || !Motion.IsHalfTurn(_start.Moving[shape].Pose, _end.Moving[shape].Pose, dimension),
                Status.BadArgument,
                "path",
                "shape # has made half a turn, which can go either way; add a waypoint before this one",
                shape
            );
        }

        return !run.Failed;
    }

    /// <summary>The most by which a point of a moving shape strays from the line between its two places.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly double Sag(long shape)
    {
        double rate = Motion.MostRate(_start.Moving[shape].Pose, _end.Moving[shape].Pose);
        return rate * rate * _start.MemberOf(shape).Reach / 8;
    }

    /// <summary>Returns whether the step between the two configurations is free.</summary>
    private bool TryPass(ref Run run)
    {
        for (long shape = 0; shape < _start.Scene.MovingCount; shape++)
        {
            ref Box box = ref _start.Boxes[shape];
            Quad sag = Vector256.Create(Sag(shape)) & Quads.Mask(0b111);
            box = _start.Moving[shape].Box with { Shape = shape };
            box.Include(_end.Moving[shape].Box);
            (box.Low, box.High) = (box.Low - sag, box.High + sag);
        }

        (_free, _proved) = (1, double.PositiveInfinity);
        Configuration start = _start;
        start.Search(ref run, start.PlantTree(), ref this);
        return _pair.First < 0 && !run.Stopped;
    }

    private Status Conclude(ref Run run, Ptr<double> path, long step, bool isFree)
    {
        ref Result result = ref _result[0];
        if (isFree || run.Stopped)
        {
            _pair = (-1, -1);
            result.ClaimNothing();
            result.Violation = double.PositiveInfinity;
            result.Point.Fill(0, _start.Scene.Dimension, double.NaN);
            result.PointP.Fill(0, _start.Scene.Dimension, double.NaN);
            result.PointQ.Fill(0, _start.Scene.Dimension, double.NaN);
            result.Direction.Fill(0, _start.Scene.Dimension, double.NaN);
        }
        else if (step + _free == 0)
        {
            // Of the pairs that start in contact, the deepest is the one to tell of.
            _start.TryRead(ref run, path);
            Clearance.Find(ref run, _start, ref _solver[0], ref result, out _pair);
            (result.Violation, _proved) = (result.UpperBound, 0);
        }

        double time = isFree ? double.PositiveInfinity : step + _free;
        double lower = time - step > _free && !isFree ? Math.BitDecrement(time) : time;
        double upper = step + _proved;
        new Bounds(lower, Math.Max(upper - step < _proved ? Math.BitIncrement(upper) : upper, time)).Write(
            ref result,
            time,
            double.PositiveInfinity
        );
        result.Hint = default;
        return run.Stopped ? run.Stop
            : isFree ? Status.Miss
            : Status.Optimal;
    }
}
