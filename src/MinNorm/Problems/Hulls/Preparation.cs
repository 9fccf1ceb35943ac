using MinNorm.Shapes;

namespace MinNorm.Problems.Hulls;

/// <summary>Makes a prepared hull: checks the points, copies them, and lists those that may be vertices.</summary>
internal static unsafe class Preparation
{
    /// <summary>
    /// Above three dimensions, preparing drops inner points only from these sizes: elsewhere too few are inside.
    /// </summary>
    public const long MostThinnedDimension = 6;
    public const long LeastThinned = 512;

    /// <summary>The share of the points from which it no longer pays to keep the possible vertices apart.</summary>
    private const long LeastThinning = 4;

    /// <summary>
    /// Passes over the points that thinning may take before it gives up: in all, and for each solve that it would
    /// serve.
    /// </summary>
    private const long MostPasses = 1024;
    private const long PassesPerSolve = 1;

    /// <summary>The size of the buffer, or 0 if the sizes are out of range.</summary>
    public static long Bytes(long count, long dimension, Element element)
    {
        double points = (double)count * dimension * (element == Element.Float32 ? sizeof(float) : sizeof(double));
        if (count is <= 0 or > Limits.Count || dimension is <= 0 or > Limits.Dimension || points >= Limits.Bytes / 2)
        {
            return 0;
        }

        long table =
            dimension <= 3 ? VertexIndex.TableBytes(count, dimension)
            : IsThinned(count, dimension) ? (count / LeastThinning * (dimension + 1) * 8) + (2 * Arena.Alignment)
            : 0;
        return PreparedHeader.Size + (long)points + table + (2 * Arena.Alignment);
    }

    public static double ScratchBytes(long count, long dimension) =>
        dimension <= 3 ? VertexIndex.ScratchBytes(count) : VertexFinder.Bytes(count, dimension, count / LeastThinning);

    /// <summary>Fills the buffer, and gives the view of it. The pose stays that of the points.</summary>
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
        result.ClaimNothing();
        if (
            Checks.View(ref run, points, "points")
            && Checks.Size(ref run, radius, "radius")
            && HasRoom(ref run, points.Plain, buffer, size)
        )
        {
            Points plain = points.Plain;
            double magnitude = Survey.Magnitude(ref run, plain, "points");
            Points filled = run.Stopped ? default : Fill(ref run, plain, magnitude, buffer, solves: Limits.Count);
            if (!run.Stopped)
            {
                ((PreparedHeader*)buffer.Address)->Radius = radius;
                ((PreparedHeader*)buffer.Address)->IsBare = radius == 0;
                prepared = filled;
            }
        }

        run.Arena.Release();
        return run.Finish(ref result);
    }

    /// <summary>Prepares checked points in the run's own memory. Returns them as they are if the run stops.</summary>
    public static Points InScratch(ref Run run, in Points points, double magnitude, long solves)
    {
        long size = Bytes(points.Count, points.Dimension, points.Element);
        Ptr<byte> buffer = run.Take<byte>(size);
        double own = points.IsPosed ? Survey.Magnitude(ref run, points, "points") : magnitude;
        Points prepared = run.Stopped ? points : Fill(ref run, points, own, buffer, solves);
        return run.Stopped ? points : prepared;
    }

    private static bool IsThinned(long count, long dimension) =>
        dimension <= MostThinnedDimension && count >= LeastThinned;

    private static bool HasRoom(ref Run run, in Points points, Ptr<byte> buffer, long size)
    {
        long needed = Bytes(points.Count, points.Dimension, points.Element);
        byte* first = (byte*)points.Data;
        return run.Require(buffer.Exists, Status.NullPointer, "buffer", "is NULL")
            && run.Require(needed > 0, Status.TooLarge, "points", "are too many to copy")
            && (size >= needed || Checks.Short(ref run, "buffer_size", size, needed))
            && run.Require(
                first < buffer.Address || first >= buffer.Address + needed,
                Status.BadArgument,
                "buffer",
                "holds the points themselves"
            );
    }

    private static Points Fill(ref Run run, in Points points, double magnitude, Ptr<byte> buffer, long solves)
    {
        ref PreparedHeader header = ref *(PreparedHeader*)buffer.Address;
        header = new PreparedHeader
        {
            Count = points.Count,
            Dimension = points.Dimension,
            Element = points.Element,
            Magnitude = magnitude,
            IsBare = true,
            Bytes = Bytes(points.Count, points.Dimension, points.Element),
        };
        Points prepared = points with
        {
            Data = buffer.Address,
            Element = Element.Prepared,
            RowStride = 0,
            ColumnStride = 0,
        };
        Points copy = prepared.Plain with { Rotation = default, Translation = default };
        for (long row = 0; row < points.Count && !run.Cancelled; row++)
        {
            points.CopyRow(row, copy.At(row, 0));
            run.Charge(points.Dimension);
        }

        long used = copy.At(copy.Count, 0) - buffer.Address;
        Arena room = new(buffer.From(used), header.Bytes - used, grows: false);
        if (Thresholds.IsSafe(magnitude) && points.Count <= VertexIndex.MostPoints && !run.Stopped)
        {
            if (points.Dimension <= 3)
            {
                VertexIndex.Build(ref run, copy, solves, room, ref header);
            }
            else if (IsThinned(points.Count, points.Dimension))
            {
                Thin(
                    ref run,
                    copy,
                    magnitude,
                    Math.Min(PassesPerSolve * solves, MostPasses),
                    room,
                    ref header.Vertices
                );
            }
        }

        header.Mark = run.Stopped ? 0 : PreparedHeader.ExpectedMark;
        return prepared;
    }

    /// <summary>Keeps the points that no simplex of others is proved to hold, if those are few.</summary>
    private static void Thin(
        ref Run run,
        in Points points,
        double magnitude,
        long passes,
        Arena room,
        ref VertexTable table
    )
    {
        VertexFinder finder = new(ref run, points, magnitude, points.Count / LeastThinning, keepsDoubtful: true);
        Ptr<bool> isKept = run.Take<bool>(points.Count);
        if (run.Failed || !finder.TryFind(ref run, (double)passes * points.Count))
        {
            return;
        }

        Ptr<long> rows = room.Take<long>(finder.Kept);
        Ptr<double> coordinates = room.Take<double>(finder.Kept * points.Dimension);
        finder.Mark(points.Count, isKept);
        for (long row = 0, i = 0; i < finder.Kept; row++)
        {
            rows[i] = row;
            i += isKept[row] ? 1 : 0;
        }

        for (long i = 0; i < finder.Kept; i++)
        {
            for (long j = 0; j < points.Dimension; j++)
            {
                coordinates[(i * points.Dimension) + j] = points[rows[i], j];
            }
        }

        table.Layout = VertexLayout.Rows;
        table.Count = finder.Kept;
        table.CoordinatesAt = table.OffsetOf(coordinates);
        table.RowsAt = table.OffsetOf(rows);
    }
}
