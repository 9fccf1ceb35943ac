using MinNorm.Problems.Hulls;
using MinNorm.Shapes;

namespace MinNorm.Problems.Primitives;

/// <summary>
/// Makes a prepared shape from its kind and its sizes. One that a few points describe becomes their hull: a box in up
/// to three dimensions, a sphere, a capsule, and any whose sizes of zero leave a segment or a point.
/// </summary>
internal static unsafe class ShapeMaker
{
    private const int MostRows = 8;

    /// <summary>The size of the buffer, or 0 if the dimension is out of range.</summary>
    public static long Bytes(long dimension)
    {
        long rows = Preparation.Bytes(dimension <= 3 ? MostRows : 2, dimension, Element.Float64);
        return rows == 0 ? 0 : rows + (sizeof(double) * (dimension + 1));
    }

    /// <summary>The same for <see cref="Prepare"/>. A view that is prepared already may be of such a shape.</summary>
    public static long Bytes(long count, long dimension, Element element)
    {
        long hull = Preparation.Bytes(count, dimension, element);
        return element == Element.Prepared && hull > 0 ? Math.Max(hull, Bytes(dimension)) : hull;
    }

    /// <summary>Prepares points, or makes a shape again with a further radius.</summary>
    public static Status Prepare(
        ref Run run,
        in Points points,
        double radius,
        Ptr<byte> buffer,
        long size,
        ref Points prepared,
        ref Result result
    )
    {
        if (!Checks.View(ref run, points, "points") || !points.IsPrepared || points.Header.Kind == ShapeKind.Hull)
        {
            return Preparation.Prepare(ref run, points, radius, buffer, size, ref prepared, ref result);
        }

        Points shape = points;
        ref readonly PreparedHeader header = ref shape.Header;
        bool isValid =
            Checks.Size(ref run, radius, "radius")
            && run.Require(shape.Data != buffer.Address, Status.BadArgument, "buffer", "holds the shape itself");
        if (
            isValid
            && Make(
                ref run,
                header.Kind,
                header.Sizes,
                shape.Dimension,
                header.AddedRadius + radius,
                buffer,
                size,
                ref prepared,
                ref result
            ) == Status.Optimal
        )
        {
            prepared = prepared with { Rotation = shape.Rotation, Translation = shape.Translation };
        }

        return run.Finish(ref result);
    }

    public static Status Make(
        ref Run run,
        ShapeKind kind,
        Ptr<double> sizes,
        long dimension,
        double radius,
        Ptr<byte> buffer,
        long size,
        ref Points prepared,
        ref Result result
    )
    {
        result.ClaimNothing();
        long needed = Bytes(dimension);
        bool isValid =
            AreValid(ref run, kind, sizes, dimension)
            && Checks.Size(ref run, radius, "radius")
            && run.Require(buffer.Exists, Status.NullPointer, "buffer", "is NULL")
            && (size >= needed || Checks.Short(ref run, "buffer_size", size, needed));
        Span<byte> stack = stackalloc byte[Arena.SmallStack];
        run.BorrowScratch(stack);
        Ptr<double> rows = isValid ? run.Take<double>(dimension <= 3 ? MostRows * dimension : 2 * dimension) : default;
        if (!run.Failed)
        {
            Outline outline = OutlineOf(kind, sizes, dimension);
            long count = WriteRows(ref run, kind, outline, sizes, dimension, rows);
            double whole = radius + (kind is ShapeKind.Sphere or ShapeKind.Capsule ? sizes[0] : 0);
            long sizesAt = needed - (sizeof(double) * (dimension + 1));
            if (
                !run.Failed
                && Preparation.Prepare(
                    ref run,
                    Points.Of(rows, count, dimension, dimension),
                    whole,
                    buffer,
                    sizesAt,
                    ref prepared,
                    ref result
                ) == Status.Optimal
            )
            {
                ref PreparedHeader header = ref *(PreparedHeader*)buffer.Address;
                (header.Kind, header.Outline, header.AddedRadius) = (kind, outline, radius);
                (header.SizesAt, header.Bytes) = (sizesAt, needed);
                sizes.Span(SizeCount(kind, dimension)).CopyTo(header.Sizes.Span(dimension + 1));
                Describe(ref header);
            }
        }

        run.Arena.Release();
        return run.Finish(ref result);
    }

    private static long SizeCount(ShapeKind kind, long dimension) =>
        kind switch
        {
            ShapeKind.Box or ShapeKind.Ellipsoid => dimension,
            ShapeKind.HalfSpace => dimension + 1,
            ShapeKind.Sphere => 1,
            _ => 2,
        };

    private static bool HasAxis(ShapeKind kind) => kind is ShapeKind.Capsule or ShapeKind.Cylinder or ShapeKind.Cone;

    private static bool AreValid(ref Run run, ShapeKind kind, Ptr<double> sizes, long dimension)
    {
        bool isKnown =
            run.Require(
                kind is >= ShapeKind.Box and <= ShapeKind.HalfSpace,
                Status.BadArgument,
                "kind",
                "# is no shape",
                (long)kind
            )
            && run.Require(
                dimension is > 0 and <= Limits.Dimension,
                dimension > 0 ? Status.TooLarge : Status.EmptySet,
                "dimension",
                "is #, and must be from 1 to 2^31 - 64",
                dimension
            )
            && run.Require(
                dimension == 3 || !HasAxis(kind),
                Status.DimensionMismatch,
                "dimension",
                "is #, but a capsule, a cylinder and a cone have 3",
                dimension
            )
            && run.Require(sizes.Exists, Status.NullPointer, "sizes", "is NULL");
        if (isKnown && kind == ShapeKind.HalfSpace)
        {
            return Checks.Numbers(ref run, sizes, dimension, "normal")
                && run.Require(Largest(sizes, dimension) > 0, Status.BadArgument, "normal", "is zero")
                && run.Require(
                    Math.Abs(sizes[dimension]) <= Limits.Coordinate,
                    Status.BadArgument,
                    "offset",
                    "must be from -1e300 to 1e300"
                );
        }

        for (long j = 0; !run.Failed && j < SizeCount(kind, dimension); j++)
        {
            if (kind is ShapeKind.Box or ShapeKind.Ellipsoid)
            {
                run.Require(
                    sizes[j] is >= 0 and <= Limits.Coordinate,
                    Status.BadArgument,
                    kind == ShapeKind.Box ? "half_extents" : "semi_axes",
                    "entry # must be from 0 to 1e300",
                    j
                );
            }
            else
            {
                Checks.Size(ref run, sizes[j], j == 0 ? "radius" : "half_length");
            }
        }

        return !run.Failed;
    }

    private static Outline OutlineOf(ShapeKind kind, Ptr<double> sizes, long dimension)
    {
        long rank = 0;
        for (long j = 0; kind is ShapeKind.Box or ShapeKind.Ellipsoid && j < dimension; j++)
        {
            rank += sizes[j] > 0 ? 1 : 0;
        }

        return kind switch
        {
            ShapeKind.HalfSpace => Outline.HalfSpace,
            ShapeKind.Cylinder or ShapeKind.Cone when sizes[0] > 0 => Outline.Curved,
            ShapeKind.Ellipsoid when rank > 1 => Outline.Curved,
            ShapeKind.Box when rank > 1 && dimension > 3 => Outline.Box,
            _ => Outline.Hull,
        };
    }

    /// <summary>Returns their number.</summary>
    private static long WriteRows(
        ref Run run,
        ShapeKind kind,
        Outline outline,
        Ptr<double> sizes,
        long dimension,
        Ptr<double> rows
    )
    {
        if (kind == ShapeKind.HalfSpace)
        {
            WriteFoot(ref run, sizes, dimension, rows);
            return 1;
        }

        bool isCentre = kind == ShapeKind.Sphere || (outline != Outline.Hull && !HasAxis(kind));
        bool hasCorners = kind == ShapeKind.Box && dimension <= 3;
        long count =
            isCentre ? 1
            : hasCorners ? 1L << (int)dimension
            : 2;
        for (long row = 0; row < count; row++)
        {
            for (long j = 0; j < dimension; j++)
            {
                double extent =
                    isCentre ? 0
                    : !HasAxis(kind) ? sizes[j]
                    : j == 2 ? sizes[1]
                    : 0;
                bool isUpper = ((hasCorners ? row >> (int)(dimension - 1 - j) : row) & 1) != 0;
                rows[(row * dimension) + j] = isUpper ? extent : 0 - extent;
            }
        }

        return count;
    }

    /// <summary>The point of a half-space's plane that is nearest to the origin.</summary>
    private static void WriteFoot(ref Run run, Ptr<double> sizes, long dimension, Ptr<double> foot)
    {
        double unit = Thresholds.UnitFor(Largest(sizes, dimension));
        double length = Survey.Norm(sizes, dimension, unit);
        double level = sizes[dimension] * unit / length;
        run.Require(
            Math.Abs(level) <= Limits.Coordinate,
            Status.TooLarge,
            "offset",
            "puts the plane further away than 1e300"
        );
        for (long j = 0; j < dimension; j++)
        {
            foot[j] = level * (sizes[j] * unit / length);
        }
    }

    /// <summary>Widens what the header says of a primitive's rows to the whole of it.</summary>
    private static void Describe(ref PreparedHeader header)
    {
        Ptr<double> sizes = header.Sizes;
        header.IsBare &= header.Outline == Outline.Hull;
        if (header.Outline is Outline.Hull or Outline.HalfSpace)
        {
            return;
        }

        long count = SizeCount(header.Kind, header.Dimension);
        double unit = Thresholds.UnitFor(header.Magnitude = Largest(sizes, count));
        header.Scale = header.Kind == ShapeKind.Ellipsoid ? header.Magnitude : Survey.Norm(sizes, count, unit) / unit;
        header.HalfLength = HasAxis(header.Kind) ? sizes[1] : 0;
        header.Vertices = default;
        for (long j = 0; j < Math.Min(count, 3); j++)
        {
            header.SemiAxes[j] = sizes[HasAxis(header.Kind) ? 0 : j];
        }
    }

    private static double Largest(Ptr<double> numbers, long count)
    {
        double most = 0;
        for (long j = 0; j < count; j++)
        {
            most = Math.Max(most, Math.Abs(numbers[j]));
        }

        return most;
    }
}
