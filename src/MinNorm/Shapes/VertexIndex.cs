using System.Runtime.Intrinsics;

namespace MinNorm.Shapes;

/// <summary>
/// Builds the <see cref="VertexTable"/> of a set in up to three dimensions: lists to scan if its vertices are few, and
/// else a cube map.
/// </summary>
internal static unsafe class VertexIndex
{
    /// <summary>Rows beyond which the scratch memory for finding vertices would not be addressed.</summary>
    public const long MostPoints = 1 << 27;

    private const int CellSize = VertexLookup.CellSize;

    /// <summary>Cells per vertex, at least. Few cells then hold more than one block.</summary>
    private const int CellsPerVertex = 2;

    /// <summary>Bytes of the longer lists, per vertex. </summary>
    private const int OverflowPerVertex = 96;

    /// <summary>The grid of the first, coarse filter, which only drops points.</summary>
    private const int CoarseResolution = 16;

    /// <summary>Solves for each cell, at which halving the cells saves as much as it costs.</summary>
    private const int SolvesPerCell = 16;

    /// <summary>Vertices up to which a scan is quicker than a look-up.</summary>
    private static int MostScanned => 4 * Lanes.Width * Lanes.Width;

    /// <summary>The bytes of a table for that many points.</summary>
    public static long TableBytes(long count, long dimension)
    {
        return count <= VertexScan.Block
            ? (3 * 8 * VertexLists.PitchFor(count)) + Arena.Alignment
            : ((32 + 8) * count)
                + (2 * CellSize * CellCount(Resolution(count, dimension), dimension))
                + OverflowBytes(count)
                + (8 * Arena.Alignment)
                + 1024;
    }

    public static double ScratchBytes(double count) =>
        (count * (32 + 4 + (4 * (CellFilter.MostDepth + 3)))) + (32 * MostScanned) + (8 * Arena.Alignment);

    /// <summary>Describes a copy of unit × the view, all of it, as lists to scan.</summary>
    public static void List(in Points view, double unit, Ptr<double> lists, ref PreparedHeader header)
    {
        long pitch = VertexLists.PitchFor(view.Count);
        header.Scale = Math.Sqrt(VertexLists.Load<No>(view, unit, lists, pitch, out Quad centre));
        centre.StoreUnsafe(ref header.Centre[0]);
        ref VertexTable table = ref header.Vertices;
        table.Layout = VertexLayout.Lists;
        table.Count = view.Count;
        table.CoordinatesAt = table.OffsetOf(lists);
        table.VertexStep = 1;
        table.CoordinateStep = pitch;
        table.RowsAt = 0;
    }

    /// <summary>
    /// Fills the header's table from the given room. The points must be finite and of a safe size. A map for few
    /// solves is coarser.
    /// </summary>
    public static void Build(ref Run run, in Points view, long solves, Arena room, ref PreparedHeader header)
    {
        if (view.Count <= VertexScan.Block)
        {
            List(view, 1, room.Take<double>(3 * VertexScan.Block), ref header);
            return;
        }

        int count = (int)view.Count;
        Ptr<Quad> points = run.Take<Quad>(count);
        Ptr<int> rows = run.Take<int>((CellFilter.MostDepth + 3L) * count);
        Ptr<int> keys = run.Take<int>(count);
        if (run.Failed)
        {
            return;
        }

        double scale = Load(view, points, rows);
        CellFilter filter = new(points, view.Dimension, scale);
        Survivors survivors = new(keys);
        keys.Fill(0, count, 0);
        int finest = Resolution(Math.Min(solves / SolvesPerCell, MostPoints), view.Dimension);
        filter.Divide(ref run, rows, count, Math.Min(finest, CoarseResolution), ref survivors);
        int kept = survivors.List(count, rows);
        if (run.Stopped)
        {
            return;
        }

        if (kept <= MostScanned)
        {
            BuildLists(ref run, points, rows, kept, ref room, ref header);
        }
        else
        {
            // A vertex of a ring is the highest all along a line of cells. Such lists fit only on a coarser map.
            CubeMap map;
            int resolution = Math.Min(finest, Resolution(kept, view.Dimension));
            do
            {
                keys.Fill(0, count, -1);
                map = new CubeMap(points, keys, kept, view.Dimension, resolution, room, ref header.Vertices);
                filter.Divide(ref run, rows, kept, resolution, ref map);
                resolution /= 2;
            } while (map.IsFull);

            map.Finish(ref header);
        }

        header.Scale = scale;
    }

    /// <summary>
    /// Whether the coarse filter drops most of an even sample. It then costs a tenth of what it does on points that it
    /// keeps.
    /// </summary>
    [MethodImpl(NoInlining)]
    public static bool IsMostlyInside(ref Run run, in Points view)
    {
        const int Sample = 128;
        Points sample = view with
        {
            Count = Math.Min(view.Count, Sample),
            RowStride = view.RowStride * Math.Max(view.Count / Sample, 1),
        };
        Quad* points = stackalloc Quad[Sample];
        int* rows = stackalloc int[(CellFilter.MostDepth + 3) * Sample];
        int* marks = stackalloc int[Sample];
        new Ptr<int>(marks).Fill(0, Sample, 0);
        CellFilter filter = new(new(points), view.Dimension, Load(sample, new(points), new(rows)));
        Survivors survivors = new(new(marks));
        filter.Divide(ref run, new(rows), (int)sample.Count, Resolution(Sample / 4, view.Dimension), ref survivors);
        return 4 * survivors.List((int)sample.Count, new(rows)) < 3 * sample.Count;
    }

    private static int Resolution(long vertices, long dimension)
    {
        int resolution = 1;
        while (
            dimension > 1
            && resolution < 1 << CellFilter.MostDepth
            && CellCount(resolution, dimension) < CellsPerVertex * vertices
        )
        {
            resolution *= 2;
        }

        return resolution;
    }

    /// <summary>All six faces exist in any dimension, so that no direction can lead outside.</summary>
    private static long CellCount(int resolution, long dimension) =>
        6L * resolution * (dimension == 3 ? resolution : 1);

    private static long OverflowBytes(long vertices) => (OverflowPerVertex * vertices) + (6 * 4 * CellSize);

    /// <summary>Copies the points and numbers the rows. Returns the greatest norm.</summary>
    private static double Load(in Points view, Ptr<Quad> points, Ptr<int> rows)
    {
        double square = 0;
        for (int i = 0; i < view.Count; i++)
        {
            Vec3 point = new(view[i, 0], view.Dimension > 1 ? view[i, 1] : 0, view.Dimension > 2 ? view[i, 2] : 0);
            points[i] = point.AsQuad();
            rows[i] = i;
            square = double.MaxNative(square, point.Dot(point));
        }

        return Math.Sqrt(square);
    }

    private static void BuildLists(
        ref Run run,
        Ptr<Quad> points,
        Ptr<int> rows,
        int count,
        ref Arena room,
        ref PreparedHeader header
    )
    {
        Ptr<Quad> kept = run.Take<Quad>(count);
        Ptr<long> callersRows = room.Take<long>(count);
        if (run.Failed)
        {
            return;
        }

        for (int i = 0; i < count; i++)
        {
            kept[i] = points[rows[i]];
            callersRows[i] = rows[i];
        }

        List(
            Points.Of(new Ptr<double>((double*)kept.Address), count, 3, 4),
            1,
            room.Take<double>(3 * VertexLists.PitchFor(count)),
            ref header
        );
        header.Vertices.RowsAt = header.Vertices.OffsetOf(callersRows);
    }

    /// <summary>Marks the rows that some square keeps.</summary>
    private readonly struct Survivors(Ptr<int> marks) : ISquares
    {
        public bool IsFull => false;

        public void Add(Square square, Ptr<int> rows, int count)
        {
            for (int i = 0; i < count; i++)
            {
                marks[rows[i]] = 1;
            }
        }

        public int List(int count, Ptr<int> rows)
        {
            int listed = 0;
            for (int row = 0; row < count; row++)
            {
                rows[listed] = row;
                listed += marks[row];
            }

            return listed;
        }
    }

    /// <summary>
    /// Writes the cells. A vertex gets its key when a square first names it, so neighbours lie together in memory.
    /// </summary>
    private struct CubeMap : ISquares
    {
        private readonly Ptr<Quad> _points;
        private readonly Ptr<int> _keys;
        private readonly Ptr<Quad> _vertices;
        private readonly Ptr<long> _rows;
        private readonly Ptr<Vector128<ushort>> _cells;
        private readonly Ptr<byte> _overflow;
        private readonly Ptr<VertexTable> _table;

        private readonly long _overflowEnd;
        private long _overflowUsed;

        public CubeMap(
            Ptr<Quad> points,
            Ptr<int> keys,
            int count,
            long dimension,
            int resolution,
            Arena room,
            ref VertexTable table
        )
        {
            _points = points;
            _keys = keys;
            _table = Ptr<VertexTable>.At(table);
            bool hasLongKeys = count > VertexTable.MostShortKeys;
            _overflowEnd = OverflowBytes(count) / (hasLongKeys ? sizeof(uint) : sizeof(ushort));
            _vertices = room.Take<Quad>(count);
            _cells = room.Take<Vector128<ushort>>(CellCount(resolution, dimension));
            _rows = room.Take<long>(count);
            _overflow = room.Take<byte>(OverflowBytes(count));
            _cells.Fill(0, CellCount(resolution, dimension), default);

            table = new VertexTable
            {
                Layout = VertexLayout.CubeMap,
                CoordinatesAt = table.OffsetOf(_vertices),
                VertexStep = 4,
                CoordinateStep = 1,
                RowsAt = table.OffsetOf(_rows),
                CellsAt = table.OffsetOf(_cells),
                OverflowAt = table.OffsetOf(_overflow),
                Resolution = resolution,
                HasLongKeys = hasLongKeys,
                RowStep = dimension == 3 ? resolution : 0,
                FaceStep = (int)(CellCount(resolution, dimension) / 6),
            };
        }

        /// <summary>The longer lists have outgrown their room. With one cell to a face they never do.</summary>
        public readonly bool IsFull => _overflowUsed > _overflowEnd;

        public void Add(Square square, Ptr<int> rows, int count)
        {
            Vector128<ushort> cell = default;
            int length = (int)Lanes.Pad(count);
            bool hasLongKeys = _table[0].HasLongKeys;
            byte* list = (byte*)&cell;
            if (count > CellSize || hasLongKeys)
            {
                list = _overflow.Address + (_overflowUsed * (hasLongKeys ? sizeof(uint) : sizeof(ushort)));
                cell = Vector128.Create((int)_overflowUsed, length, 0, VertexLookup.Overflows << 16).AsUInt16();
                _overflowUsed += length;
            }

            for (int i = 0; i < length && !IsFull; i++)
            {
                int key = KeyOf(rows[Math.Min(i, count - 1)]);
                if (hasLongKeys)
                {
                    ((int*)list)[i] = key;
                }
                else
                {
                    ((ushort*)list)[i] = (ushort)key;
                }
            }

            ref VertexTable table = ref _table[0];
            for (int line = square.Line; line < square.Line + (table.RowStep > 0 ? square.Size : 1); line++)
            {
                long first = ((long)square.Face * table.FaceStep) + ((long)line * table.RowStep) + square.Column;
                _cells.Fill(first, first + square.Size, cell);
            }
        }

        public readonly void Finish(ref PreparedHeader header)
        {
            long count = header.Vertices.Count;
            Quad low = _vertices[0];
            Quad high = low;
            for (int i = 1; i < count; i++)
            {
                low = Vector256.MinNative(low, _vertices[i]);
                high = Vector256.MaxNative(high, _vertices[i]);
            }

            ((low + high) / 2).StoreUnsafe(ref header.Centre[0]);
        }

        private readonly int KeyOf(int row)
        {
            if (_keys[row] < 0)
            {
                long key = _table[0].Count;
                _table[0].Count++;
                _keys[row] = (int)key;
                _vertices[key] = _points[row];
                _rows[key] = row;
            }

            return _keys[row];
        }
    }
}
