namespace MinNorm.Core;

/// <summary>Validation of arguments. Each check returns false after recording the error in the run.</summary>
internal static class Checks
{
    [MethodImpl(AggressiveInlining)]
    public static bool View(ref Run run, in Points view, string name)
    {
        // Below these sizes the extent cannot overflow, which settles nearly every call.
        long small =
            ((view.Count - 1) | (view.Dimension - 1) | (view.RowStride + (1 << 27)) | (view.ColumnStride + (1 << 27)))
            >> 28;
        bool isUsual = (small | (uint)view.Reserved) == 0 && view.HasData;
        return (isUsual && ((uint)view.Element <= (uint)Element.Float32 || IsPreparedHull(view)))
            || UnusualView(ref run, view, name);
    }

    [MethodImpl(AggressiveInlining)]
    public static bool Sets(ref Run run, OneOrTwo<Points> sets) =>
        View(ref run, sets.P, sets.NameOf(0))
        && (!sets.HasQ || (View(ref run, sets.Q, "q") && SameDimension(ref run, sets.Q, sets.P.Dimension, "q")));

    public static bool Unposed(ref Run run, in Points view, string name) =>
        View(ref run, view, name)
        && run.Require(!view.IsPosed, Status.BadArgument, name, "takes no rotation or translation")
        && run.Require(!view.IsPrepared, Status.BadArgument, name, "cannot be a prepared hull");

    /// <summary>A matrix of inner products, which alone may have a half type.</summary>
    public static bool Products(ref Run run, in Points view, long columns, string name) =>
        Unposed(
            ref run,
            view.Element is Element.Float16 or Element.Bfloat16 ? view with { Element = Element.Float32 } : view,
            name
        ) && SameDimension(ref run, view, columns, name);

    [MethodImpl(AggressiveInlining)]
    public static bool SameDimension(ref Run run, in Points view, long dimension, string name) =>
        run.Require(
            view.Dimension == dimension,
            Status.DimensionMismatch,
            name,
            "has # columns where # are expected",
            view.Dimension,
            dimension
        );

    [MethodImpl(AggressiveInlining)]
    public static bool Vectors(ref Run run, in Result result, long dimension) =>
        result.VectorCapacity >= dimension
        || !(
            result.Point.Exists
            | result.Direction.Exists
            | result.PointP.Exists
            | result.PointQ.Exists
            | result.Vertices.Exists
        )
        || Short(ref run, "result.vector_capacity", result.VectorCapacity, dimension);

    [MethodImpl(AggressiveInlining)]
    public static bool Support(ref Run run, in Support support, long count, long dimension, string name) =>
        support.Capacity > dimension
        || support.Capacity >= count
        || !support.IsWanted
        || Short(ref run, name, support.Capacity, Math.Min(count, dimension + 1));

    public static bool Short(ref Run run, string name, long capacity, long needed) =>
        run.Fail(Status.ShortBuffer, name, "is # but # is needed", capacity, needed);

    [MethodImpl(AggressiveInlining)]
    public static bool Options(ref Run run, Problem problem)
    {
        // A collision test takes nanoseconds, and sets a cutoff and a warm start at most.
        ref readonly Options options = ref run.Options;
        long rare =
            (long)options.Method
            | (long)(options.Threads & ~1)
            | (long)options.MaxDepth
            | (long)options.Reserved
            | options.MaxIterations
            | BitConverter.DoubleToInt64Bits(options.Tol)
            | BitConverter.DoubleToInt64Bits(options.GramError)
            | BitConverter.DoubleToInt64Bits(options.Delta1)
            | BitConverter.DoubleToInt64Bits(options.Delta2);
        return (rare == 0 && options.Cutoff >= 0 && !options.IsWatched && !options.Target.Exists)
            || EachOption(ref run, problem);
    }

    private static bool EachOption(ref Run run, Problem problem)
    {
        ref readonly Options options = ref run.Options;
        bool recursive = options.Method == Method.Recursive;
        return Option(ref run, recursive || options.Method == Method.Auto, "method", "must be auto or recursive")
            && Option(ref run, (uint)options.Threads <= Limits.Threads, "threads", "must be from 0 to 256")
            && Option(ref run, IsLength(options.Tol), "tol", "must be finite and not negative")
            && Option(ref run, options.MaxIterations >= 0, "max_iterations", "must not be negative")
            && Option(
                ref run,
                options.UseCutoff == 0 || options.Cutoff >= 0 || (options.SignedDistance != 0 && options.Cutoff < 0),
                "cutoff",
                "must be a number and not negative"
            )
            && Option(
                ref run,
                !options.Target.Exists || problem == Problem.Polyhedron,
                "target",
                "applies only to a polyhedron"
            )
            && Option(ref run, options.Reserved == 0, "reserved", "must be zero")
            && Option(ref run, options.MaxDepth >= 0, "max_depth", "must not be negative")
            && Option(ref run, options.GramError is >= 0 and <= 1, "gram_error", "must be from 0 to 1")
            && Option(ref run, IsLength(options.Delta1), "delta1", "must be finite and not negative")
            && Option(ref run, IsLength(options.Delta2), "delta2", "must be finite and not negative")
            && Option(
                ref run,
                recursive
                    || (
                        options.MaxDepth == 0
                        && options.Delta1 == 0
                        && options.Delta2 == 0
                        && (!options.IsWatched || problem == Problem.Oracle)
                    ),
                "method",
                "must be recursive to use max_depth, delta1, delta2 or, but for an oracle, an iteration callback"
            );
    }

    [MethodImpl(AggressiveInlining)]
    public static bool Option(ref Run run, bool holds, string name, string rule) =>
        run.Require(holds, Status.BadOption, name, rule);

    /// <summary>
    /// Refuses a NaN, an infinity or a number beyond the limit. Give no column for an entry of a vector.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public static bool Number(ref Run run, double value, string name, long row, long column = -1) =>
        Math.Abs(value) <= Limits.Coordinate || BadNumber(ref run, value, name, row, column);

    public static bool Numbers(ref Run run, Ptr<double> values, long count, string name)
    {
        for (long i = 0; i < count; i++)
        {
            if (!Number(ref run, values[i], name, i))
            {
                return false;
            }
        }

        return true;
    }

    public static bool Motion(ref Run run, Ptr<double> motion, long dimension, double maxTime) =>
        run.Require(motion.Exists, Status.NullPointer, "motion", "is NULL")
        && Numbers(ref run, motion, dimension, "motion")
        && MaxTime(ref run, maxTime);

    public static bool MaxTime(ref Run run, double maxTime) =>
        run.Require(maxTime >= 0, Status.BadArgument, "max_time", "must be a number and not negative");

    public static bool Size(ref Run run, double size, string name) =>
        run.Require(size is >= 0 and <= Limits.Coordinate, Status.BadArgument, name, "must be from 0 to 1e300");

    [MethodImpl(AggressiveInlining)]
    public static bool Signed(ref Run run, long dimension) =>
        Option(
            ref run,
            dimension <= 3 || run.Options.SignedDistance == 0,
            "signed",
            "a depth is offered in up to three dimensions"
        );

    public static bool Unsigned(ref Run run) =>
        Option(ref run, run.Options.SignedDistance == 0, "signed", "applies only to hulls that are given by points");

    public static bool Unrounded(ref Run run, in Points view, string name) =>
        Listed(ref run, view, name) && run.Require(view.Radius == 0, Status.BadArgument, name, "cannot have a radius");

    /// <summary>Refuses a primitive, whose rows are not its vertices.</summary>
    public static bool Listed(ref Run run, in Points view, string name) =>
        run.Require(
            view.Outline == Outline.Hull,
            Status.BadArgument,
            name,
            "is a shape that no list of points makes up"
        );

    public static bool MethodSuits(ref Run run, OneOrTwo<Points> sets) =>
        Option(
            ref run,
            run.Options.Method == Method.Auto || !sets.HasPrimitive(),
            "method",
            "recursive needs lists of points, which these shapes are not"
        );

    /// <summary>The shapes and pointers of a polyhedron, and of the result that goes with it.</summary>
    public static bool Polyhedron(ref Run run, in Polyhedron set, in Result result)
    {
        long dimension = set.Dimension;
        if (dimension is <= 0 or >= Limits.Dimension)
        {
            return run.Fail(dimension > 0 ? Status.TooLarge : Status.EmptySet, "a", "has # columns", dimension);
        }

        if (
            !System(ref run, set.A, set.B, dimension, "a", "b")
            || !System(ref run, set.AEq, set.BEq, dimension, "a_eq", "b_eq")
        )
        {
            return false;
        }

        long multipliers = set.A.Count + set.AEq.Count + dimension;
        if ((result.Multipliers.Exists || result.Remainders.Exists) && result.MultiplierCapacity < multipliers)
        {
            return Short(ref run, "result.multiplier_capacity", result.MultiplierCapacity, multipliers);
        }

        return Vectors(ref run, result, dimension);
    }

    /// <summary>A right-hand side. An inequality may have minus infinity, for none.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool Side(ref Run run, double value, bool mayBeAbsent, string name, long row) =>
        (mayBeAbsent && value == double.NegativeInfinity) || Number(ref run, value, name, row);

    /// <summary>Both bounds of a coordinate.</summary>
    public static bool Bounds(ref Run run, in Polyhedron set, long j) =>
        Side(ref run, set.LowerAt(j), mayBeAbsent: true, "lower", j)
        && Side(ref run, -set.UpperAt(j), mayBeAbsent: true, "upper", j);

    private static bool System(
        ref Run run,
        in Points rows,
        Ptr<double> sides,
        long dimension,
        string name,
        string sidesName
    ) =>
        rows.Count == 0
        || (
            Unposed(ref run, rows, name)
            && SameDimension(ref run, rows, dimension, name)
            && run.Require(sides.Exists, Status.NullPointer, sidesName, "is NULL")
        );

    [MethodImpl(AggressiveInlining)]
    private static bool IsPreparedHull(in Points view) =>
        view.IsPrepared
        && view.Header.Mark == PreparedHeader.ExpectedMark
        && view.Header.Count == view.Count
        && view.Header.Dimension == view.Dimension;

    private static bool IsLength(double value) => value is >= 0 and < double.PositiveInfinity;

    private static bool BadNumber(ref Run run, double value, string name, long row, long column)
    {
        bool entry = column < 0;
        return double.IsNaN(value)
                ? run.Fail(Status.NotANumber, name, entry ? "NaN at entry #" : "NaN at row #, column #", row, column)
            : double.IsInfinity(value)
                ? run.Fail(
                    Status.Infinity,
                    name,
                    entry ? "infinity at entry #" : "infinity at row #, column #",
                    row,
                    column
                )
            : run.Fail(
                Status.TooLarge,
                name,
                entry ? "magnitude above 1e300 at entry #" : "magnitude above 1e300 at row #, column #",
                row,
                column
            );
    }

    private static bool UnusualView(ref Run run, in Points view, string name)
    {
        if (view.Count <= 0 || view.Dimension <= 0)
        {
            return run.Fail(Status.EmptySet, name, "is empty, with # rows and # columns", view.Count, view.Dimension);
        }

        if (!view.HasData)
        {
            return run.Fail(Status.NullPointer, name, "data is NULL");
        }

        if (view.IsPrepared && view.Reserved == 0)
        {
            return run.Require(
                IsPreparedHull(view),
                Status.BadArgument,
                name,
                "data is not a prepared hull of # rows and # columns",
                view.Count,
                view.Dimension
            );
        }

        if (view.Element is not (Element.Float64 or Element.Float32) || view.Reserved != 0)
        {
            return run.Fail(
                Status.BadArgument,
                name,
                "element must be float64 or float32, or for a Gram matrix a half type; and reserved 0"
            );
        }

        double extent =
            Math.Abs((view.Count - 1.0) * view.RowStride) + Math.Abs((view.Dimension - 1.0) * view.ColumnStride);
        return run.Require(
            view.Count <= Limits.Count
                && view.Dimension <= Limits.Dimension
                && extent < Limits.Bytes
                && (double)view.Count * view.Dimension < Limits.Bytes,
            Status.TooLarge,
            name,
            "# rows of # columns exceed the limits of 2^40 rows, 2^31 - 64 columns or 2^60 bytes",
            view.Count,
            view.Dimension
        );
    }
}
