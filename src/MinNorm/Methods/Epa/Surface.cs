using System.Runtime.Intrinsics;

namespace MinNorm.Methods.Epa;

/// <summary>The convex hull of some corners in P − Q, as triangles that know their neighbours.</summary>
/// <remarks>
/// The corners lie on a <see cref="Grid"/>, and whether one is above a triangle is decided exactly. So the hull is
/// exactly convex, the triangles that a new corner sees form a disc, and no new triangle is degenerate, however many
/// corners are coplanar or nearly so. Only normals and levels are rounded. If every level is above the margin, the ball
/// of the least level less the margin lies inside the hull.
/// </remarks>
internal unsafe struct Surface
{
    /// <summary>
    /// Roundings, each relative to a corner's length, in a level: 54 from the normal of a triangle that is just not a
    /// sliver, and the rest from scaling it and from the product.
    /// </summary>
    public const int LevelRoundings = 64;

    /// <summary>Squared sine of the angle between two edges, 2^-8, under which their cross product is formed exactly.</summary>
    private const double Sliver = 1.0 / 256;

    /// <summary>Triangles that share one floor under their levels, so that the search for the least reads few.</summary>
    private const int Group = 256;

    private const double Removed = double.PositiveInfinity;

    public readonly Grid Grid;
    public Ptr<Corner> Corners;
    public int CornerCount;

    /// <summary>A height over a triangle that is this small may have the wrong sign.</summary>
    private readonly double _doubt;
    private int _capacity;

    /// <summary>The places in use. Each corner adds at most two, and a removed triangle's may stay empty.</summary>
    private int _count;
    private Triangle* _triangles;
    private double* _levels;
    private double* _floors;

    /// <summary>While a corner is added: the triangles it removes, the edges around them, and the new triangle from each corner.</summary>
    private int* _hole;
    private int* _rim;
    private int* _fan;

    /// <summary>No corner may be longer than four times the reach.</summary>
    [MethodImpl(AggressiveInlining)]
    public Surface(Ptr<byte> memory, int capacity, double reach)
    {
        Grid = new Grid(reach);
        _doubt = 8 * LevelRoundings * Thresholds.Roundoff * reach;
        Lay(memory, capacity);
    }

    public readonly int Count => _count;

    public readonly int Capacity => _capacity;

    public readonly ref readonly Triangle this[int triangle] => ref _triangles[triangle];

    public static long Bytes(long capacity) =>
        (sizeof(double) * (LevelCount(capacity) + FloorCount(capacity)))
        + (capacity * (sizeof(Corner) + (2 * sizeof(Triangle)) + (4 * sizeof(int))));

    /// <summary>The height of a triangle's plane along its normal.</summary>
    public readonly double Level(int triangle) => _levels[triangle];

    /// <summary>Makes the tetrahedron of the first four corners. Returns false if they lie in one plane.</summary>
    public bool TryStart()
    {
        for (CornerCount = 0; CornerCount < 4; CornerCount++)
        {
            Corners[CornerCount].Point = Grid.Snap(Corners[CornerCount].Point);
        }

        double volume = Grid.Volume(Corners[0].Point, Corners[1].Point, Corners[2].Point, Corners[3].Point);
        if (volume > 0)
        {
            (Corners[1], Corners[2]) = (Corners[2], Corners[1]);
        }

        _count = 4;
        _floors[0] = double.NegativeInfinity;
        Put(0, 0, 1, 2).Join(Edge.Of(1, 2), Edge.Of(2, 2), Edge.Of(3, 2));
        Put(1, 0, 3, 1).Join(Edge.Of(3, 1), Edge.Of(2, 0), Edge.Of(0, 0));
        Put(2, 1, 3, 2).Join(Edge.Of(1, 1), Edge.Of(3, 0), Edge.Of(0, 1));
        Put(3, 2, 3, 0).Join(Edge.Of(2, 1), Edge.Of(1, 0), Edge.Of(0, 2));
        return volume != 0;
    }

    public void Restart()
    {
        new Ptr<double>(_levels).Fill(0, _count, Removed);
        new Ptr<double>(_floors).Fill(0, (_count / Group) + 1, Removed);
        TryStart();
    }

    public readonly int CornerOf(in Triangle triangle, int corner) => triangle.Corners[corner];

    /// <summary>
    /// Takes in a point that is no support point, unless the surface holds it. There must be room for a corner.
    /// </summary>
    public bool TryInsert(Vec3 point)
    {
        point = Grid.Snap(point);
        Corners[CornerCount] = new Corner
        {
            Point = point,
            RowP = -1,
            RowQ = -1,
        };
        for (int place = 0; place < _count; place++)
        {
            if (_levels[place] < Removed && IsAbove(place, point, out _))
            {
                Grow(place, out _, out _);
                return true;
            }
        }

        return false;
    }

    /// <summary>The triangle with the least level.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly int Nearest()
    {
        if (_count > Group)
        {
            return NearestByGroups();
        }

        Values.Least(new Ptr<double>(_levels), _count, out long place);
        return (int)place;
    }

    /// <summary>The answer is exact for a point of the grid, and the height is rounded.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly bool IsAbove(int place, in Vec3 point, out double height)
    {
        ref Triangle triangle = ref _triangles[place];
        height = Height(place, point);
        return (
                Math.Abs(height) > _doubt
                    ? height
                    : Grid.Volume(Point(triangle, 0), Point(triangle, 1), Point(triangle, 2), point)
            ) > 0;
    }

    /// <summary>Takes in the corner after the last, which must lie above the given triangle. New triangles take the places of those that go.</summary>
    public void Grow(int below, out ReadOnlySpan<int> gone, out ReadOnlySpan<int> created)
    {
        int apex = CornerCount++;
        Corners[apex].Point = Grid.Snap(Corners[apex].Point);
        int removed = OpenHole(below, Corners[apex].Point, out int rimCount);
        gone = new ReadOnlySpan<int>(_hole, removed);
        created = new ReadOnlySpan<int>(_hole, rimCount);

        // Each edge of the rim gets a triangle up to the new corner, and those are then joined side by side.
        for (int i = removed; i < rimCount; i++)
        {
            _hole[i] = _count++;
        }

        for (int i = 0; i < rimCount; i++)
        {
            (int place, int edge) = (_hole[i], _rim[i]);
            Triangle* outer = _triangles + Edge.Triangle(edge);
            int from = outer->Corners[Edge.Next(Edge.Side(edge))];
            _triangles[place].Span(from, outer->Corners[Edge.Side(edge)], apex);
            _triangles[place].Across[0] = edge;
            outer->Across[Edge.Side(edge)] = Edge.Of(place, 0);
            _fan[from] = place;
        }

        for (int i = 0; i < rimCount; i++)
        {
            int place = _hole[i];
            int next = _fan[_triangles[place].Corners[1]];
            _triangles[place].Across[1] = Edge.Of(next, 2);
            _triangles[next].Across[2] = Edge.Of(place, 1);
            FindPlane(place);
        }
    }

    /// <summary>Moves to twice the room. Returns false if that cannot be had.</summary>
    [MethodImpl(NoInlining)]
    public bool TryDouble(ref Arena arena)
    {
        Ptr<byte> memory = arena.Take<byte>(Bytes(2 * _capacity));
        if (!memory.Exists)
        {
            return false;
        }

        Surface old = this;
        Lay(memory, 2 * _capacity);
        old.Corners.Span(CornerCount).CopyTo(Corners.Span(CornerCount));
        new Span<Triangle>(old._triangles, _count).CopyTo(new Span<Triangle>(_triangles, _count));
        new Span<double>(old._levels, _count).CopyTo(new Span<double>(_levels, _count));
        new Ptr<double>(_floors).Fill(0, (_count / Group) + 1, double.NegativeInfinity);
        return true;
    }

    private static long LevelCount(long capacity) => Lanes.Pad(2 * capacity);

    private static long FloorCount(long capacity) => Lanes.Pad((2 * capacity / Group) + 1);

    [MethodImpl(AggressiveInlining)]
    private void Lay(Ptr<byte> memory, int capacity)
    {
        _capacity = capacity;
        _levels = (double*)memory.Address;
        _floors = _levels + LevelCount(capacity);
        _triangles = (Triangle*)(_floors + FloorCount(capacity));
        Corners = new Ptr<Corner>((Corner*)(_triangles + (2 * capacity)));
        _hole = (int*)Corners.From(capacity).Address;
        _rim = _hole + (2 * capacity);
        _fan = _rim + capacity;
        for (double* level = _levels; level < (double*)_triangles; level += Lanes.Width)
        {
            new Lane(Removed).Store(level);
        }
    }

    /// <summary>A floor goes stale as its triangles are removed, and is raised when it is the lowest.</summary>
    [MethodImpl(NoInlining)]
    private readonly int NearestByGroups()
    {
        while (true)
        {
            double floor = Values.Least(new Ptr<double>(_floors), (_count + Group - 1) / Group, out long group);
            long first = group * Group;
            _floors[group] = Values.Least(
                new Ptr<double>(_levels + first),
                Math.Min(Group, _count - first),
                out long place
            );
            if (_floors[group] == floor)
            {
                return (int)(first + place);
            }
        }
    }

    /// <summary>
    /// Removes the triangles that a point is above, from one to its neighbours, and returns how many. It lists the
    /// edges that are left open.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private readonly int OpenHole(int first, in Vec3 point, out int rimCount)
    {
        int* hole = _hole + 1;
        int* rim = _rim;
        _hole[0] = first;
        _levels[first] = Removed;
        for (int* next = _hole; next < hole; next++)
        {
            int* across = _triangles[*next].Across;
            Quad heights = Vector256.Create(
                Height(Edge.Triangle(across[0]), point),
                Height(Edge.Triangle(across[1]), point),
                Height(Edge.Triangle(across[2]), point),
                -Removed
            );
            uint standing = Vector256.GreaterThan(heights, Vector256.Create(-Removed)).ExtractMostSignificantBits();
            uint seen = Vector256.GreaterThanAll(Vector256.Abs(heights), Vector256.Create(_doubt))
                ? Quads.Positive(heights)
                : SeenExactly(across, standing, point);
            Sort(across[0], seen & 1, standing & 1, ref hole, ref rim);
            Sort(across[1], (seen >> 1) & 1, (standing >> 1) & 1, ref hole, ref rim);
            Sort(across[2], seen >> 2, standing >> 2, ref hole, ref rim);
        }

        rimCount = (int)(rim - _rim);
        return (int)(hole - _hole);
    }

    /// <summary>
    /// Removes the triangle of an edge if it is seen, and else adds the edge to the rim if its triangle stands. Both
    /// lists are written and one is advanced, as a branch here is mispredicted.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private readonly void Sort(int edge, uint isSeen, uint stands, ref int* hole, ref int* rim)
    {
        *hole = Edge.Triangle(edge);
        *rim = edge;
        long* level = (long*)_levels + Edge.Triangle(edge);
        *level += isSeen * (BitConverter.DoubleToInt64Bits(Removed) - *level);
        hole += isSeen;
        rim += stands - isSeen;
    }

    /// <summary>One bit for each standing neighbour that a point is above.</summary>
    [MethodImpl(NoInlining)]
    private readonly uint SeenExactly(int* across, uint standing, in Vec3 point)
    {
        uint seen = 0;
        for (int side = 0; side < 3; side++)
        {
            bool isSeen = ((standing >> side) & 1) != 0 && IsAbove(Edge.Triangle(across[side]), point, out _);
            seen |= isSeen ? 1u << side : 0;
        }

        return seen;
    }

    /// <summary>Over a removed triangle it is minus infinity.</summary>
    [MethodImpl(AggressiveInlining)]
    private readonly double Height(int place, in Vec3 point) => _triangles[place].Normal.Dot(point) - _levels[place];

    [MethodImpl(AggressiveInlining)]
    public readonly ref readonly Vec3 Point(in Triangle triangle, int corner) =>
        ref Corners[triangle.Corners[corner]].Point;

    [MethodImpl(AggressiveInlining)]
    private readonly ref Triangle Put(int place, int first, int second, int third)
    {
        _triangles[place].Span(first, second, third);
        FindPlane(place);
        return ref _triangles[place];
    }

    [MethodImpl(AggressiveInlining)]
    private readonly void FindPlane(int place)
    {
        ref Triangle triangle = ref _triangles[place];
        Vec3 corner = Point(triangle, 0);
        Vec3 toSecond = Point(triangle, 1) - corner;
        Vec3 toThird = Point(triangle, 2) - corner;
        Vec3 normal = toSecond.Cross(toThird);
        if (normal.Dot(normal) < Sliver * toSecond.Dot(toSecond) * toThird.Dot(toThird))
        {
            SetPlane(
                place,
                Grid.Normal(Point(triangle, 0), Point(triangle, 1), Point(triangle, 2)),
                Point(triangle, 0)
            );
        }
        else
        {
            SetPlane(place, normal, corner);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private readonly void SetPlane(int place, Vec3 normal, Vec3 corner)
    {
        double inverse = Quads.InverseRoot(normal.Dot(normal));
        double level = normal.Dot(corner) * inverse;
        _triangles[place].Normal = normal * inverse;
        _levels[place] = level;
        _floors[(uint)place / Group] = double.MinNative(level, _floors[(uint)place / Group]);
    }
}

/// <summary>Three corners, anticlockwise from outside. Side k runs from corner k to the next.</summary>
internal unsafe struct Triangle
{
    public Vec3 Normal;
    public fixed int Corners[3];

    /// <summary>For each side, the same <see cref="Edge"/> as the neighbour has it.</summary>
    public fixed int Across[3];

    [MethodImpl(AggressiveInlining)]
    public void Span(int first, int second, int third)
    {
        Corners[0] = first;
        Corners[1] = second;
        Corners[2] = third;
    }

    [MethodImpl(AggressiveInlining)]
    public void Join(int first, int second, int third)
    {
        Across[0] = first;
        Across[1] = second;
        Across[2] = third;
    }
}

/// <summary>A triangle and one of its sides, in one number.</summary>
internal static class Edge
{
    public static int Of(int triangle, int side) => (4 * triangle) + side;

    public static int Triangle(int edge) => edge >> 2;

    public static int Side(int edge) => edge & 3;

    public static int Next(int side) => (1 << side) & 3;
}

/// <summary>A point of P − Q in the world frame, with the point of P and the two rows that it came from.</summary>
internal struct Corner
{
    public Vec3 Point;
    public Vec3 PointP;
    public long RowP;
    public long RowQ;
}
