using System.Runtime.Intrinsics;

namespace MinNorm.Problems.Scenes;

/// <summary>A box along the axes of the world, and the number of the shape inside it.</summary>
internal struct Box
{
    /// <summary>
    /// Stands for no end, along a half-space or out of the plane. Unlike infinity it can be subtracted from itself.
    /// </summary>
    public const double Endless = 1e305;

    public Quad Low;
    public Quad High;
    public long Shape;

    public readonly Quad Centre
    {
        [MethodImpl(AggressiveInlining)]
        get => (Low + High) * 0.5;
    }

    [MethodImpl(AggressiveInlining)]
    public void Include(in Box other)
    {
        Low = Vector256.MinNative(Low, other.Low);
        High = Vector256.MaxNative(High, other.High);
    }
}

/// <summary>What a search of a <see cref="BoxTree"/> reports to.</summary>
internal interface IBoxVisitor
{
    /// <summary>
    /// Boxes that are further apart than this along some axis are skipped. It may fall during the search, and be
    /// negative.
    /// </summary>
    double Range { get; }

    /// <summary>Returns whether the search goes on.</summary>
    bool Visit(ref Run run, long first, long second);
}

/// <summary>
/// A tree of boxes with four children to a node, which are tested at once. A few boxes are only listed, as roots with
/// no children.
/// </summary>
internal readonly struct BoxTree(Ptr<BoxTree.Node> nodes, long roots)
{
    /// <summary>Boxes up to which a list is quicker to make and to search than a tree.</summary>
    private const long MostListed = 48;

    /// <summary>
    /// Three siblings wait on each level, and every level has under a third of the boxes of the one above, down to a
    /// few.
    /// </summary>
    private const int MostWaiting = 80;

    public long Roots => roots;

    public static long NodesFor(long count) => count <= MostListed ? (count + 3) / 4 : count;

    /// <summary>It reorders the boxes.</summary>
    public static BoxTree Build(Ptr<Box> boxes, long count, Ptr<Node> nodes)
    {
        long used = 0;
        for (long first = 0; first < count; first += count <= MostListed ? 4 : count)
        {
            AddNode(
                boxes.From(first),
                count <= MostListed ? Math.Min(count - first, 4) : count,
                nodes,
                ref used,
                out _
            );
        }

        return new BoxTree(nodes, count <= MostListed ? used : 1);
    }

    /// <summary>
    /// Visits the box's shape with each one near it whose number is greater. Returns false if the visitor has stopped
    /// the search.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public bool Search<TVisitor>(ref Run run, in Box box, ref TVisitor visitor)
        where TVisitor : struct, IBoxVisitor
    {
        Unsafe.SkipInit(out Waiting waiting);
        (Vec3Quad low, Vec3Quad high) = (new(box.Low), new(box.High));
        for (long root = 0; root < roots; root++)
        {
            waiting[0] = (root, double.MinValue);
            int count = 1;
            while (count > 0)
            {
                (long place, double gap) = waiting[--count];
                ref Node node = ref nodes[place];
                Quad gaps = node.GapsTo(low, high);
                double range = visitor.Range;
                uint inRange = Vector256.LessThanOrEqual(gaps, Vector256.Create(range)).ExtractMostSignificantBits();
                for (uint near = gap <= range ? inRange : 0; near != 0; near &= near - 1)
                {
                    int lane = BitOperations.TrailingZeroCount(near);
                    long child = node.Children[lane];
                    if (child < 0 && ~child > box.Shape && !visitor.Visit(ref run, box.Shape, ~child))
                    {
                        return false;
                    }

                    if (child >= 0)
                    {
                        // The nearest goes on top, so that a range which falls does so early.
                        waiting[count++] = (child, Quads.At(gaps, lane));
                        if (count > 1 && waiting[count - 2].Gap < waiting[count - 1].Gap)
                        {
                            (waiting[count - 2], waiting[count - 1]) = (waiting[count - 1], waiting[count - 2]);
                        }
                    }
                }
            }
        }

        return true;
    }

    /// <summary>Returns its place, and the box around it.</summary>
    private static long AddNode(Ptr<Box> boxes, long count, Ptr<Node> nodes, ref long used, out Box whole)
    {
        long place = used++;
        long half = count <= 4 ? Math.Min(count, 2) : Halve(boxes, count);
        Four<long> ends = default;
        ends[0] = count <= 4 ? 1 : Halve(boxes, half);
        ends[1] = half;
        ends[2] = count <= 4 ? Math.Min(count, 3) : half + Halve(boxes.From(half), count - half);
        ends[3] = count;
        whole = boxes[0];
        for (int lane = 0; lane < 4; lane++)
        {
            long start = lane == 0 ? 0 : ends[lane - 1];
            Box part = new()
            {
                Low = Vector256.Create(double.PositiveInfinity),
                High = Vector256.Create(double.NegativeInfinity),
            };
            part = ends[lane] - start == 1 ? boxes[start] : part;
            long child =
                ends[lane] - start > 1
                    ? AddNode(boxes.From(start), ends[lane] - start, nodes, ref used, out part)
                    : ~part.Shape;
            nodes[place].Set(lane, part, child);
            whole.Include(part);
        }

        return place;
    }

    /// <summary>
    /// Parts the boxes across the axis along which their centres spread most, into whole nodes. Returns the size of the
    /// first part.
    /// </summary>
    private static long Halve(Ptr<Box> boxes, long count)
    {
        (Quad low, Quad high) = (boxes[0].Centre, boxes[0].Centre);
        for (long i = 1; i < count; i++)
        {
            (low, high) = (Vector256.MinNative(low, boxes[i].Centre), Vector256.MaxNative(high, boxes[i].Centre));
        }

        Quad spread = high - low;
        int axis =
            spread[0] >= Math.Max(spread[1], spread[2]) ? 0
            : spread[1] >= spread[2] ? 1
            : 2;
        long half = count <= 4 ? count : ((count / 2) + 3) & -4L;

        // Hoare's selection, with pivots that no order of the input can make poor.
        ulong random = (ulong)count;
        (long first, long last) = (0, count - 1);
        while (first < last && half < count)
        {
            random = (random * 6364136223846793005) + 1442695040888963407;
            double pivot = Key(boxes[first + (long)((random >> 33) % (ulong)(last - first + 1))], axis);
            (long i, long j) = (first, last);
            while (i <= j)
            {
                for (; Key(boxes[i], axis) < pivot; i++) { }

                for (; Key(boxes[j], axis) > pivot; j--) { }

                if (i <= j)
                {
                    (boxes[i], boxes[j]) = (boxes[j], boxes[i]);
                    (i, j) = (i + 1, j - 1);
                }
            }

            (first, last) = (j < half ? i : first, half < i ? j : last);
        }

        return half;
    }

    [MethodImpl(AggressiveInlining)]
    private static double Key(in Box box, int axis) => Quads.At(box.Low, axis) + Quads.At(box.High, axis);

    /// <summary>Four boxes by coordinate. A child is a node's place, or the complement of a shape's number.</summary>
    internal struct Node
    {
        public Four<long> Children;
        private Vec3Quad _low;
        private Vec3Quad _high;

        [MethodImpl(AggressiveInlining)]
        public void Set(int lane, in Box box, long child)
        {
            Children[lane] = child;
            for (int axis = 0; axis < 3; axis++)
            {
                Unsafe.Add(ref Unsafe.As<Vec3Quad, double>(ref _low), (4 * axis) + lane) = Quads.At(box.Low, axis);
                Unsafe.Add(ref Unsafe.As<Vec3Quad, double>(ref _high), (4 * axis) + lane) = Quads.At(box.High, axis);
            }
        }

        /// <summary>
        /// Each box's greatest gap along an axis, which is at most the signed distance of anything inside the two.
        /// </summary>
        [MethodImpl(AggressiveInlining)]
        public readonly Quad GapsTo(Vec3Quad low, Vec3Quad high)
        {
            (Vec3Quad above, Vec3Quad below) = (_low - high, low - _high);
            return Vector256.MaxNative(
                Vector256.MaxNative(Vector256.MaxNative(above.X, below.X), Vector256.MaxNative(above.Y, below.Y)),
                Vector256.MaxNative(above.Z, below.Z)
            );
        }
    }

    [InlineArray(4)]
    internal struct Four<T>
    {
        private T _first;
    }

    [InlineArray(MostWaiting)]
    private struct Waiting
    {
        private (long Place, double Gap) _first;
    }
}
