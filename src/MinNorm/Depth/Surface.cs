using MinNorm.Kernels;
using MinNorm.Records;
using MinNorm.Runtime;

namespace MinNorm.Depth;

/// <summary>
/// A closed surface of triangles with corners in P − Q, which grows outwards. It need not stay convex.
/// </summary>
/// <remarks>
/// Each triangle has a unit normal, and a level that none of its points is below. The surface starts as a tetrahedron,
/// and winds once around its centre. Growing adds the boundaries of tetrahedra that lie above their triangles' levels,
/// and the centre is below every level, so the winding stays. If all levels are positive, no triangle meets the segment
/// from the centre to the origin, or the ball of the least level around the origin. The surface then winds around all
/// of that ball, which is therefore inside P − Q.
/// </remarks>
internal unsafe struct Surface
{
    /// <summary>Corners are named in 16 bits, so that an edge is one integer.</summary>
    public const int MostCorners = ushort.MaxValue;

    /// <summary>
    /// A closed surface has two triangles per corner; the rest is for those that are removed but still listed.
    /// </summary>
    private const int TrianglesPerCorner = 4;

    /// <summary>
    /// Squared sine of the angle between two edges, 2^-8, under which their cross product needs more digits.
    /// </summary>
    private const double Sliver = 1.0 / 256;

    private const double Removed = double.PositiveInfinity;

    public Cells<Corner> Corners;
    public int CornerCount;

    private readonly double _margin;
    private Vec3 _centre;
    private int _capacity;
    private int _count;

    /// <summary>Lists of the normals' three coordinates and of the levels, one after another.</summary>
    private double* _planes;
    private Triangle* _triangles;
    private int* _edges;

    /// <summary>The margin is the most by which rounding changes a height.</summary>
    public Surface(Cells<byte> memory, int capacity, double margin)
    {
        _margin = margin;
        Lay(memory, capacity);
    }

    public readonly int Count => _count;

    public readonly bool IsFull => CornerCount == _capacity;

    private readonly int Pitch => (TrianglesPerCorner * _capacity) + (2 * Lanes.Widest);

    private readonly double* Levels => _planes + (3 * Pitch);

    public static long Bytes(long capacity) =>
        (
            ((TrianglesPerCorner * capacity) + (2 * Lanes.Widest))
            * ((4 * sizeof(double)) + sizeof(Triangle) + (3 * sizeof(int)))
        ) + (capacity * sizeof(Corner));

    public readonly double Level(int triangle) => Levels[triangle];

    public readonly Vec3 Normal(int triangle) =>
        new(_planes[triangle], _planes[Pitch + triangle], _planes[(2 * Pitch) + triangle]);

    public readonly Triangle this[int triangle] => _triangles[triangle];

    /// <summary>
    /// The cross product to the last digit of each coordinate, however nearly parallel the vectors are.
    /// </summary>
    [MethodImpl(NoInlining)]
    public static Vec3 FineCross(Vec3 a, Vec3 b) =>
        new(
            (((Compensated)a.Y * b.Z) - ((Compensated)a.Z * b.Y)).High,
            (((Compensated)a.Z * b.X) - ((Compensated)a.X * b.Z)).High,
            (((Compensated)a.X * b.Y) - ((Compensated)a.Y * b.X)).High
        );

    /// <summary>Makes the tetrahedron of the first four corners. Returns false if it is too flat.</summary>
    public bool TryStart()
    {
        Vec3 first = Corners[0].Point;
        Vec3 b = Corners[1].Point - first;
        Vec3 c = Corners[2].Point - first;
        Vec3 d = Corners[3].Point - first;
        _centre = first.Plus(b, 0.25).Plus(c, 0.25).Plus(d, 0.25);
        CornerCount = 4;
        _count = 0;
        int left = Cross(b, c).Dot(d) > 0 ? 2 : 1;
        int right = 3 - left;
        bool isSound = TryAdd(0, left, right) & TryAdd(0, 3, left) & TryAdd(left, 3, right) & TryAdd(right, 3, 0);
        Pad();
        return isSound;
    }

    /// <summary>The triangle with the least level.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly int Nearest()
    {
        Values.Least(new Cells<double>(Levels), _count, out long place);
        return (int)place;
    }

    /// <summary>
    /// Takes in the corner after the last, which lies clearly above some triangle. Returns false, and is then of no
    /// more use, if rounding has spoilt the surface.
    /// </summary>
    public bool TryGrow()
    {
        int corner = CornerCount++;
        int edgeCount = RemoveVisible(Corners[corner].Point);
        if (_count + edgeCount > TrianglesPerCorner * _capacity)
        {
            Compact();
        }

        // The edges of removed triangles that no other removed one shares are the rim of the hole.
        int* edges = _edges;
        Vector<int>.AllBitsSet.Store(edges + edgeCount);
        int* rim = (int*)(_triangles + _count);
        int rimCount = 0;
        bool isSound = edgeCount > 0;
        for (int i = 0; i < edgeCount && _count + rimCount < TrianglesPerCorner * _capacity; i++)
        {
            Vector<int> same = new(edges[i]);
            Vector<int> reversed = new((int)BitOperations.RotateLeft((uint)edges[i], 16));
            int copies = 0;
            int shared = 0;
            for (int k = 0; k < edgeCount; k += Vector<int>.Count)
            {
                copies += Lanes.CountEqual(Vector.Load(edges + k), same);
                shared += Lanes.CountEqual(Vector.Load(edges + k), reversed);
            }

            rim[2 * rimCount] = edges[i];
            rimCount += shared == 0 ? 1 : 0;
            isSound &= copies == 1;
        }

        // Each edge of the rim lies where its triangle will.
        isSound &= _count + rimCount < TrianglesPerCorner * _capacity;
        for (int i = 0; i < rimCount; i++)
        {
            isSound &= TryAdd(rim[2 * i] >>> 16, rim[2 * i] & 0xFFFF, corner);
        }

        Pad();
        return isSound;
    }

    /// <summary>Moves to twice the room. Returns false if that cannot be had.</summary>
    [MethodImpl(NoInlining)]
    public bool TryDouble(ref Arena arena)
    {
        int capacity = Math.Min(2 * _capacity, MostCorners);
        Cells<byte> memory = capacity > _capacity ? arena.Take<byte>(Bytes(capacity)) : default;
        if (!memory.Exists)
        {
            return false;
        }

        Surface old = this;
        Lay(memory, capacity);
        old.Corners.Span(CornerCount).CopyTo(Corners.Span(CornerCount));
        TakeRemaining(old);
        return true;
    }

    [MethodImpl(AggressiveInlining)]
    private static Vec3 Cross(Vec3 a, Vec3 b)
    {
        Vec3 cross = a.Cross(b);
        return cross.Dot(cross) >= Sliver * a.Dot(a) * b.Dot(b) ? cross : FineCross(a, b);
    }

    private void Lay(Cells<byte> memory, int capacity)
    {
        _capacity = capacity;
        _planes = (double*)memory.Address;
        _triangles = (Triangle*)(_planes + (4 * Pitch));
        _edges = (int*)(_triangles + Pitch);
        Corners = new Cells<Corner>((Corner*)(_edges + (3 * Pitch)));
    }

    /// <summary>
    /// Removes the triangles that a point is above or level with, and lists their edges. Taking the level ones too
    /// keeps the point out of line with every edge of the rim.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private readonly int RemoveVisible(Vec3 point)
    {
        Vec3Lanes at = new(point);
        Lane margin = new(2 * _margin);
        double* planes = _planes;
        long pitch = Pitch;
        int* next = _edges;
        for (int start = 0; start < _count; start += 64)
        {
            ulong visible = 0;
            for (int i = start; i < Math.Min(start + 64, _count); i += Lanes.Width)
            {
                Lane height = Lanes.MulAdd(Vector.Load(planes + i), at.X, margin);
                height = Lanes.MulAdd(Vector.Load(planes + pitch + i), at.Y, height);
                height = Lanes.MulAdd(Vector.Load(planes + (2 * pitch) + i), at.Z, height);
                visible |= Lanes.Below(Vector.Load(planes + (3 * pitch) + i), height) << (i - start);
            }

            for (; visible != 0; visible &= visible - 1, next += 3)
            {
                int place = start + BitOperations.TrailingZeroCount(visible);
                Triangle triangle = _triangles[place];
                planes[(3 * pitch) + place] = Removed;
                next[0] = (triangle.A << 16) | triangle.B;
                next[1] = (triangle.B << 16) | triangle.C;
                next[2] = (triangle.C << 16) | triangle.A;
            }
        }

        return (int)(next - _edges);
    }

    /// <summary>Lists a triangle, and returns whether the centre is clearly below it.</summary>
    [MethodImpl(AggressiveInlining)]
    private bool TryAdd(int first, int second, int third)
    {
        Vec3 a = Corners[first].Point;
        Vec3 b = Corners[second].Point;
        Vec3 c = Corners[third].Point;
        Vec3 normal = Cross(b - a, c - a);
        double inverse = 1 / Math.Sqrt(normal.Dot(normal));
        double level = double.MinNative(double.MinNative(normal.Dot(a), normal.Dot(b)), normal.Dot(c)) * inverse;
        double* plane = _planes + _count;
        long pitch = Pitch;
        plane[0] = normal.X * inverse;
        plane[pitch] = normal.Y * inverse;
        plane[2 * pitch] = normal.Z * inverse;
        plane[3 * pitch] = level;
        _triangles[_count++] = new Triangle((ushort)first, (ushort)second, (ushort)third);
        return level - (normal.Dot(_centre) * inverse) > 4 * _margin;
    }

    [MethodImpl(AggressiveInlining)]
    private readonly void Pad()
    {
        for (int i = 0; i < Lanes.Widest; i += Lanes.Width)
        {
            new Lane(Removed).Store(Levels + _count + i);
        }
    }

    [MethodImpl(NoInlining)]
    private void Compact() => TakeRemaining(this);

    /// <summary>Copies the triangles that are not removed. The source may be this surface.</summary>
    private void TakeRemaining(Surface source)
    {
        _count = 0;
        for (int i = 0; i < source._count; i++)
        {
            if (source.Levels[i] != Removed)
            {
                for (int list = 0; list < 4; list++)
                {
                    _planes[(list * Pitch) + _count] = source._planes[(list * source.Pitch) + i];
                }

                _triangles[_count++] = source._triangles[i];
            }
        }

        Pad();
    }
}

/// <summary>Three corners, anticlockwise from outside.</summary>
[System.Runtime.InteropServices.StructLayout(System.Runtime.InteropServices.LayoutKind.Sequential, Size = 8)]
internal readonly record struct Triangle(ushort A, ushort B, ushort C);
