using MinNorm.Problems.Batches;
using MinNorm.Problems.Collision;
using MinNorm.Problems.Cones;
using MinNorm.Problems.Gram;
using MinNorm.Problems.Polyhedra;
using MinNorm.Problems.Projection;
using MinNorm.Verifiers;

namespace MinNorm;

/// <summary>
/// Pins each problem's inputs and runs it, for an invocation that has begun. With a claim, the verifier runs in place of
/// the solver.
/// </summary>
internal static unsafe class PinnedCalls
{
    /// <summary>The problems that take one set and its queries.</summary>
    internal enum Onto
    {
        Hull,
        Cone,
        ConeGram,
    }

    /// <summary>One side is p alone.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Status Hulls(this Invocation call, in PointSet p, in PointSet q, int sides, Solution? claim = null)
    {
        fixed (
            byte* dataP = p,
                dataQ = q
        )
        fixed (
            double* rotationP = p.Rotation,
                translationP = p.Translation
        )
        fixed (
            double* rotationQ = q.Rotation,
                translationQ = q.Translation
        )
        {
            Points first = p.At(dataP, rotationP, translationP);
            Points second = q.At(dataQ, rotationQ, translationQ);
            OneOrTwo<Points> sets = new(in first, in second, sides);
            return claim is null
                ? DistanceSolver.Solve(ref call.Run, sets, ref call.Result)
                : HullVerifier.Verify(ref call.Run, sets, call.Pins.Record(claim), ref call.Result);
        }
    }

    public static Status Cast(
        this Invocation call,
        in PointSet p,
        in PointSet q,
        ReadOnlySpan<double> motion,
        double maxTime,
        Solution? claim = null
    )
    {
        fixed (
            byte* dataP = p,
                dataQ = q
        )
        fixed (
            double* rotationP = p.Rotation,
                translationP = p.Translation
        )
        fixed (
            double* rotationQ = q.Rotation,
                translationQ = q.Translation,
                pinnedMotion = motion
        )
        {
            Points first = p.At(dataP, rotationP, translationP);
            Points second = q.At(dataQ, rotationQ, translationQ);
            Ptr<double> velocity = Pins.Vector(pinnedMotion, motion.Length, p.Dimension, "motion");
            return claim is null
                ? Problems.Collision.Cast.Solve(ref call.Run, first, second, velocity, maxTime, ref call.Result)
                : CastVerifier.Verify(
                    ref call.Run,
                    first,
                    second,
                    velocity,
                    maxTime,
                    call.Pins.Record(claim),
                    ref call.Result
                );
        }
    }

    public static Status CastRays(
        this Invocation call,
        in PointSet shape,
        in PointSet origins,
        in PointSet motions,
        double maxTime
    )
    {
        fixed (
            byte* data = shape,
                starts = origins,
                velocities = motions
        )
        fixed (
            double* rotation = shape.Rotation,
                translation = shape.Translation
        )
        {
            return RaySolver.Solve(
                ref call.Run,
                shape.At(data, rotation, translation),
                origins.Unposed(starts, "origins"),
                motions.Unposed(velocities, "motions"),
                maxTime,
                ref call.Batch
            );
        }
    }

    public static Status Project(
        this Invocation call,
        Onto kind,
        in PointSet set,
        in PointSet queries,
        ReadOnlySpan<double> squares = default
    )
    {
        fixed (
            byte* data = set,
                queryData = queries
        )
        fixed (
            double* rotation = set.Rotation,
                translation = set.Translation,
                pinnedSquares = squares
        )
        fixed (
            double* queryRotation = queries.Rotation,
                queryTranslation = queries.Translation
        )
        {
            Points first = set.At(data, rotation, translation);
            Points second = queries.At(queryData, queryRotation, queryTranslation);
            Ptr<double> lengths = Pins.Vector(pinnedSquares, squares.Length, queries.Count, "squares");
            return kind switch
            {
                Onto.Hull => ProjectionSolver.Solve(ref call.Run, first, second, ref call.Batch),
                Onto.Cone => ConeProjection.Solve(ref call.Run, first, second, ref call.Batch),
                _ => GramQueries.Solve(ref call.Run, first, second, lengths, ref call.Batch),
            };
        }
    }

    public static void Contains(this Invocation call, in PointSet points, in PointSet queries, Span<bool> inside)
    {
        fixed (
            byte* data = points,
                queryData = queries
        )
        fixed (
            double* rotation = points.Rotation,
                translation = points.Translation
        )
        fixed (
            double* queryRotation = queries.Rotation,
                queryTranslation = queries.Translation
        )
        fixed (bool* flags = inside)
        {
            Points rows = queries.At(queryData, queryRotation, queryTranslation);
            Status status = ProjectionSolver.Contains(
                ref call.Run,
                points.At(data, rotation, translation),
                rows,
                new(flags),
                ref call.Result
            );
            call.ThrowIfFailed(status is < 0 or Status.Cancelled, status);
        }
    }

    /// <summary>The three spans are scratch: an entry for each shape, and two for each pair.</summary>
    public static Status Pairs(
        this Invocation call,
        ReadOnlySpan<Shape> shapes,
        ReadOnlySpan<(int First, int Second)> pairs,
        Span<Points> views,
        Span<AffinePose> poses,
        Span<long> numbers
    )
    {
        fixed (Points* pinnedViews = views)
        fixed (AffinePose* pinnedPoses = poses)
        fixed (long* pinnedNumbers = numbers)
        {
            for (int i = 0; i < shapes.Length; i++)
            {
                views[i] = call.Pins.View(shapes[i], ref pinnedPoses[i]);
            }

            for (int i = 0; i < pairs.Length; i++)
            {
                numbers[2 * i] = pairs[i].First;
                numbers[(2 * i) + 1] = pairs[i].Second;
            }

            return BatchSolver.Pairs(
                ref call.Run,
                new Ptr<Points>(pinnedViews),
                shapes.Length,
                new Ptr<long>(pinnedNumbers),
                pairs.Length,
                ref call.Batch
            );
        }
    }

    public static Status ExtremePoints(this Invocation call, in PointSet points)
    {
        fixed (byte* data = points)
        fixed (
            double* rotation = points.Rotation,
                translation = points.Translation
        )
        {
            return Problems.Hulls.ExtremePoints.Find(
                ref call.Run,
                points.At(data, rotation, translation),
                ref call.Result
            );
        }
    }

    public static Status Gram(this Invocation call, in PointSet gram)
    {
        fixed (byte* data = gram)
        fixed (
            double* rotation = gram.Rotation,
                translation = gram.Translation
        )
        {
            return GramSolver.Solve(ref call.Run, gram.At(data, rotation, translation), ref call.Result);
        }
    }

    public static Status Polyhedron(this Invocation call, in ConstraintSet set, Solution? claim = null)
    {
        int dimension = Dimension(set);
        fixed (
            byte* a = set.A,
                aEq = set.AEq
        )
        fixed (
            double* rotation = set.A.Rotation,
                translation = set.A.Translation
        )
        fixed (
            double* rotationEq = set.AEq.Rotation,
                translationEq = set.AEq.Translation
        )
        fixed (
            double* b = set.B,
                bEq = set.BEq,
                lower = set.Lower,
                upper = set.Upper,
                target = set.Target
        )
        {
            Polyhedron record = new()
            {
                Size = (nuint)sizeof(Polyhedron),
                A = set.A.Count > 0 ? set.A.At(a, rotation, translation) : new Points { Dimension = dimension },
                B = Pins.Vector(b, set.B.Length, set.A.Count, "b"),
                AEq = set.AEq.At(aEq, rotationEq, translationEq),
                BEq = Pins.Vector(bEq, set.BEq.Length, set.AEq.Count, "b_eq"),
                Lower = Pins.Vector(lower, set.Lower.Length, dimension, "lower"),
                Upper = Pins.Vector(upper, set.Upper.Length, dimension, "upper"),
            };
            call.Options.Target = Pins.Vector(target, set.Target.Length, dimension, "target");
            return claim is null
                ? PolyhedronSolver.Solve(ref call.Run, record, ref call.Result)
                : PolyhedronVerifier.Verify(ref call.Run, record, call.Pins.Record(claim), ref call.Result);
        }
    }

    private static int Dimension(in ConstraintSet set)
    {
        int dimension = Math.Max(set.Dimension, 0);
        if (set.A.Count > 0 && set.A.Dimension != dimension)
        {
            throw new SolverException(
                Status.DimensionMismatch,
                $"a: has {set.A.Dimension} columns where {dimension} are expected"
            );
        }

        return dimension > 0 ? dimension : throw new SolverException(Status.EmptySet, "a: has 0 columns");
    }
}
