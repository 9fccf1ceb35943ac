using System.Runtime.Intrinsics;
using static MinNorm.Quads;

namespace MinNorm;

/// <summary>One point with each coordinate in all four lanes.</summary>
internal readonly struct Spread(Quad x, Quad y, Quad z)
{
    public readonly Quad X = x, Y = y, Z = z;

    [MethodImpl(AggressiveInlining)]
    public Spread(Triple point)
        : this(Vector256.Create(point.X), Vector256.Create(point.Y), Vector256.Create(point.Z))
    {
    }

    public Triple Point
    {
        [MethodImpl(AggressiveInlining)]
        get => new(X.ToScalar(), Y.ToScalar(), Z.ToScalar());
    }
}

/// <summary>
/// A simplex of up to four corners in three dimensions, one per lane, and Wolfe's step on it in closed form.
/// The newest corner always stays, so the shortest point is that of the cone from it through the others:
/// three faces, three edges, the corner alone or the inside. Each lane tests one face and one edge.
/// An empty lane has all bits set, which is NaN and fails every test.
/// </summary>
internal unsafe struct Simplex
{
    /// <summary>One bit for each lane that holds a corner. Only a simplex around the origin uses the fourth.</summary>
    public int Members;

    /// <summary>Each corner's row of P in the low 16 bits, and its row of Q above.</summary>
    private Vector128<int> _rows;

    private Quad _x, _y, _z;

    /// <summary>Each corner's point of P.</summary>
    private Quad _px, _py, _pz;

    /// <summary>By lane: the weights of its own and of the next lane's corner, and their common denominator. One lane holds the answer.</summary>
    private Quad _own, _next, _whole;
    private int _winner, _newest;

    public readonly bool Encloses => Members == 0b1111;

    /// <summary>The corners as <see cref="Corners"/> takes them.</summary>
    public readonly Vector128<int> Rows
    {
        [MethodImpl(AggressiveInlining)]
        get => _rows | Vector128.Equals(Vector128.Create(Members) & Vector128.Create(1, 2, 4, 8), default);
    }

    /// <summary>This ends most walks. In the integer unit its answer comes a dozen cycles sooner.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly bool Has(int rows)
    {
        int* own = (int*)Unsafe.AsPointer(in _rows);
        return (((own[0] == rows ? 1 : 0) + (2 * (own[1] == rows ? 1 : 0)) + (4 * (own[2] == rows ? 1 : 0))) & Members) != 0;
    }

    /// <summary>Puts a corner in a free lane without solving, to rebuild an earlier simplex.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Place(Spread corner, Triple p, int rows) => Place(corner, p, rows, Members);

    /// <summary>
    /// Adds a corner, and keeps the corners that support the new shortest point. Returns a positive multiple of that point,
    /// from cross products so that it is orthogonal to its face however short it is; zero if the origin is inside.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public Triples Insert(Spread corner, Triple p, int rows)
    {
        Triples direction = default;
        int kept = Members == 0 ? 0 : Members == 1 ? TestEdge(corner.Point, ref direction) : TestCone(corner.X, corner.Y, corner.Z, ref direction);
        if (kept == 0)
        {
            (_own, _next, _whole, _winner, direction) = (default, default, Quad.One, 0, new Triples(corner.Point));
        }

        Place(corner, p, rows, kept);
        return direction;
    }

    /// <summary>The weight of each lane; that of the newest corner is what the others leave, and may be negative if the simplex is stale.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Quad Weights()
    {
        if (Encloses)
        {
            Quad others = Next(_own / _whole) & Mask(0b111);
            return others + (Vector256.Create(1 - Vector256.Sum(others)) & Mask(0b1000));
        }

        Quad own = Vector256.Create(At(_own, _winner)), next = Vector256.Create(At(_next, _winner)), whole = Vector256.Create(At(_whole, _winner));
        return ((own & Mask(1 << _winner)) + (next & Mask(Face(_winner) ^ (1 << _winner))) + ((whole - own - next) & Mask(1 << _newest))) / whole;
    }

    /// <summary>The combination of the corners with the same sum over their magnitudes; and that of their points of P with the sum of the weights.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void Combine(Quad weights, out Quad point, out Quad pointP)
    {
        Quad held = Mask(Members), x = _x & held, y = _y & held, z = _z & held;
        point = Sums(x * weights, y * weights, z * weights, (Vector256.Abs(x) + Vector256.Abs(y) + Vector256.Abs(z)) * weights);
        pointP = Sums((_px & held) * weights, (_py & held) * weights, (_pz & held) * weights, weights);
    }

    [MethodImpl(AggressiveInlining)]
    private static ref double At(in Quad quad, long lane) => ref ((double*)Unsafe.AsPointer(in quad))[lane];

    /// <summary>The bits of a lane and the next.</summary>
    [MethodImpl(AggressiveInlining)]
    private static int Face(int lane) => (0b101_110_011 >> (3 * lane)) & 0b111;

    /// <summary>By branches and not by counting bits: with a guess at the lane, the next scan need not wait for the tests.</summary>
    [MethodImpl(AggressiveInlining)]
    private static int First(uint lanes) => (lanes & 1) != 0 ? 0 : (lanes & 2) != 0 ? 1 : 2;

    [MethodImpl(AggressiveInlining)]
    private static Quad Next(Quad quad) => Vector256.Shuffle(quad, Vector256.Create(1L, 2, 0, 3));

    [MethodImpl(AggressiveInlining)]
    private static Quad Previous(Quad quad) => Vector256.Shuffle(quad, Vector256.Create(2L, 0, 1, 3));

    /// <summary>a b − c d, unfused so that equal products cancel exactly.</summary>
    [MethodImpl(AggressiveInlining)]
    private static Quad Cross(Quad a, Quad b, Quad c, Quad d) => (a * b) - (c * d);

    [MethodImpl(AggressiveInlining)]
    private static Quad Dot(Quad ax, Quad ay, Quad az, Quad bx, Quad by, Quad bz) =>
        Vector256.MultiplyAddEstimate(az, bz, Vector256.MultiplyAddEstimate(ay, by, ax * bx));

    /// <summary>The first step of a walk has one edge to test, which takes a fifth of the instructions.</summary>
    [MethodImpl(AggressiveInlining)]
    private int TestEdge(Triple corner, ref Triples direction)
    {
        Triple back = corner - new Triple(_x[0], _y[0], _z[0]);
        double along = corner.Dot(back);
        if (!(along > 0))
        {
            return 0;
        }

        direction = new Triples(back.Cross(corner.Cross(back)));
        (At(_own, 0), At(_next, 0), At(_whole, 0), _winner) = (along, 0, back.Dot(back), 0);
        return 1;
    }

    /// <summary>Returns the earlier corners to keep.</summary>
    [MethodImpl(AggressiveInlining)]
    private int TestCone(Quad ax, Quad ay, Quad az, ref Triples direction)
    {
        // Edges e towards the new corner a, and f the next lane's. With n = e × f, the origin projects
        // to a − s e − t f, where s |n|² = (a × f) · n and t |n|² = (e × a) · n. The shuffles wait for nothing.
        Quad ex = ax - _x, ey = ay - _y, ez = az - _z, fx = ax - Next(_x), fy = ay - Next(_y), fz = az - Next(_z);
        Quad nx = Cross(ey, fz, ez, fy), ny = Cross(ez, fx, ex, fz), nz = Cross(ex, fy, ey, fx), height = Dot(ax, ay, az, nx, ny, nz);
        uint inside = 0;
        if (Members == 0b111)
        {
            // The third edge g has the weight (a · n) / (g · n), so the origin is outside this face unless that is positive.
            Quad volume = Dot(ax - Previous(_x), ay - Previous(_y), az - Previous(_z), nx, ny, nz);
            if ((inside = Positive(height * volume)) == 0b111)
            {
                (_own, _whole) = (height, volume);
                return 0b111;
            }
        }

        Quad cx = Cross(ey, az, ez, ay), cy = Cross(ez, ax, ex, az), cz = Cross(ex, ay, ey, ax);
        uint s = Positive(_own = Dot(Cross(ay, fz, az, fy), Cross(az, fx, ax, fz), Cross(ax, fy, ay, fx), nx, ny, nz));
        uint t = Positive(_next = Dot(cx, cy, cz, nx, ny, nz));
        if ((s & t & ~inside) != 0)
        {
            int face = _winner = First(s & t & ~inside);
            Quad sign = height & Vector256.Create(-0.0);
            direction = new Triples(Lanes.Repeat(nx ^ sign, face), Lanes.Repeat(ny ^ sign, face), Lanes.Repeat(nz ^ sign, face));
            _whole = Dot(nx, ny, nz, nx, ny, nz);
            return Face(face);
        }

        uint edges = Positive(_own = Dot(ax, ay, az, ex, ey, ez)) & ~t & ~((s << 1) | (s >> 2));
        if (edges == 0)
        {
            return 0;
        }

        int edge = _winner = First(edges);
        direction = new Triples(Lanes.Repeat(Cross(cy, ez, cz, ey), edge), Lanes.Repeat(Cross(cz, ex, cx, ez), edge), Lanes.Repeat(Cross(cx, ey, cy, ex), edge));
        (_next, _whole) = (default, Dot(ex, ey, ez, ex, ey, ez));
        return 1 << edge;
    }

    [MethodImpl(AggressiveInlining)]
    private void Place(Spread corner, Triple p, int rows, int kept)
    {
        int newest = _newest = BitOperations.TrailingZeroCount(~kept), members = Members = kept | (1 << newest);
        Quad old = Mask(kept), empty = Mask(members ^ 0b1111);
        _x = Vector256.ConditionalSelect(old, _x, corner.X | empty);
        _y = Vector256.ConditionalSelect(old, _y, corner.Y | empty);
        _z = Vector256.ConditionalSelect(old, _z, corner.Z | empty);
        ((int*)Unsafe.AsPointer(ref _rows))[newest] = rows;
        (At(_px, newest), At(_py, newest), At(_pz, newest)) = (p.X, p.Y, p.Z);
    }
}
