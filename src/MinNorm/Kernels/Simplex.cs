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
/// three faces, three edges, the corner alone or the inside. Each lane tests one face and one edge, without a branch.
/// An empty lane has all bits set, which is NaN and fails every test.
/// </summary>
internal unsafe struct Simplex
{
    /// <summary>The candidates for the shortest point are numbered: faces from 0, edges from here, and the corner.</summary>
    private const int Edges = 4, Corner = 7;

    /// <summary>One bit for each lane that holds a corner. Only a simplex around the origin uses the fourth.</summary>
    public int Members;

    /// <summary>Each corner's row of P in the low 16 bits, and its row of Q above.</summary>
    private Vector128<int> _rows;

    private Quad _x, _y, _z;

    /// <summary>Each corner's point of P.</summary>
    private Quad _px, _py, _pz;

    /// <summary>By candidate: the direction, the weights of its own lane's and the next lane's corner, and their common denominator.</summary>
    private Two<Quad> _directionX, _directionY, _directionZ, _own, _next, _whole;
    private long _winner;
    private int _newest;

    public readonly bool Encloses => Members == 0b1111;

    /// <summary>A positive multiple of the shortest point, from cross products so that it is orthogonal to its face however short it is.</summary>
    public readonly Triples Direction
    {
        [MethodImpl(AggressiveInlining)]
        get => new(new Lane(At(_directionX, _winner)), new Lane(At(_directionY, _winner)), new Lane(At(_directionZ, _winner)));
    }

    /// <summary>By candidate, the earlier corners that it keeps.</summary>
    private static ReadOnlySpan<byte> Kept => [0b011, 0b110, 0b101, 0, 0b001, 0b010, 0b100, 0];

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

    /// <summary>Becomes empty, with a direction to look along first.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Clear(Triple direction)
    {
        (Members, _winner, _next[1]) = (0, Corner, default);
        Offer(Corner, direction);
    }

    /// <summary>Puts a corner in a free lane without solving, to rebuild an earlier simplex.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Place(Spread corner, Triple p, int rows) => Place(corner, p, rows, Members);

    /// <summary>Adds a corner, and keeps the corners that support the new shortest point.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Insert(Spread corner, Triple p, int rows)
    {
        long winner = Members == 0 ? Corner : Members == 1 ? TestEdge(corner.Point) : TestCone(corner.X, corner.Y, corner.Z);
        (At(_own, Corner), At(_whole, Corner), _winner) = (0, 1, winner & Corner);
        Offer(Corner, corner.Point);
        Place(corner, p, rows, winner < 0 ? 0b111 : Kept[(int)winner & Corner]);
    }

    /// <summary>The weight of each lane; that of the newest corner is what the others leave, and may be negative if the simplex is stale.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Quad Weights()
    {
        if (Encloses)
        {
            Quad others = Next(_own[0] / _whole[0]) & Mask(0b111);
            return others + (Vector256.Create(1 - Vector256.Sum(others)) & Mask(0b1000));
        }

        int lane = (int)_winner & 3;
        Quad own = Vector256.Create(At(_own, _winner)), next = Vector256.Create(At(_next, _winner)), whole = Vector256.Create(At(_whole, _winner));
        return ((own & Mask(1 << lane)) + (next & Mask(Kept[lane] & ~(1 << lane))) + ((whole - own - next) & Mask(1 << _newest))) / whole;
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
    private static ref double At<T>(in T quads, long index)
        where T : unmanaged => ref ((double*)Unsafe.AsPointer(in quads))[index];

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
    private long TestEdge(Triple corner)
    {
        Triple back = corner - new Triple(_x[0], _y[0], _z[0]);
        double along = corner.Dot(back);
        Offer(Edges, back.Cross(corner.Cross(back)));
        (At(_own, Edges), At(_whole, Edges)) = (along, back.Dot(back));
        return Corner - ((Corner - Edges) * (along > 0 ? 1 : 0));
    }

    /// <summary>Returns the candidate that holds the shortest point, or -1 if the origin is inside.</summary>
    [MethodImpl(AggressiveInlining)]
    private long TestCone(Quad ax, Quad ay, Quad az)
    {
        // Edges e towards the new corner a, and f the next lane's. With n = e × f, the origin projects
        // to a − s e − t f, where s |n|² = (a × f) · n and t |n|² = (e × a) · n. The shuffles wait for nothing.
        Quad ex = ax - _x, ey = ay - _y, ez = az - _z, fx = ax - Next(_x), fy = ay - Next(_y), fz = az - Next(_z);
        Quad nx = Cross(ey, fz, ez, fy), ny = Cross(ez, fx, ex, fz), nz = Cross(ex, fy, ey, fx);
        Quad cx = Cross(ey, az, ez, ay), cy = Cross(ez, ax, ex, az), cz = Cross(ex, ay, ey, ax);
        uint s = Positive(_own[0] = Dot(Cross(ay, fz, az, fy), Cross(az, fx, ax, fz), Cross(ax, fy, ay, fx), nx, ny, nz));
        uint t = Positive(_next[0] = Dot(cx, cy, cz, nx, ny, nz));

        // The third edge g has the weight (a · n) / (g · n), so the origin is outside this face unless that is positive.
        Quad height = Dot(ax, ay, az, nx, ny, nz), volume = Dot(ax - Previous(_x), ay - Previous(_y), az - Previous(_z), nx, ny, nz);
        uint inside = Positive(height * volume), along = Positive(_own[1] = Dot(ax, ay, az, ex, ey, ez));
        if (inside == 0b111)
        {
            (_own[0], _whole[0]) = (height, volume);
            return -1;
        }

        Quad sign = height & Vector256.Create(-0.0);
        (_directionX[0], _directionY[0], _directionZ[0]) = (nx ^ sign, ny ^ sign, nz ^ sign);
        (_directionX[1], _directionY[1], _directionZ[1]) = (Cross(cy, ez, cz, ey), Cross(cz, ex, cx, ez), Cross(cx, ey, cy, ex));
        (_whole[0], _whole[1]) = (Dot(nx, ny, nz, nx, ny, nz), Dot(ex, ey, ez, ex, ey, ez));
        uint edges = along & ~t & ~((s << 1) | (s >> 2));
        return BitOperations.TrailingZeroCount((ulong)((s & t & ~inside) | (1 << Corner) | (edges << Edges)));
    }

    [MethodImpl(AggressiveInlining)]
    private readonly void Offer(int candidate, Triple direction) =>
        (At(_directionX, candidate), At(_directionY, candidate), At(_directionZ, candidate)) = (direction.X, direction.Y, direction.Z);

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
