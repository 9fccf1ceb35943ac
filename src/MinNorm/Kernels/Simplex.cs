using System.Runtime.Intrinsics;
using Quad = System.Runtime.Intrinsics.Vector256<double>;

namespace MinNorm;

/// <summary>
/// A simplex of up to four corners in three dimensions, one per lane, and Wolfe's step on it in closed form.
/// The newest corner always stays, so the shortest point is that of the cone from it through the others:
/// three faces, three edges, the corner alone or the inside. Each lane tests one face and one edge, without a branch.
/// </summary>
internal unsafe struct Simplex
{
    /// <summary>The candidates for the shortest point are numbered: faces from 0, edges from here, and the corner.</summary>
    private const int Edges = 4, Corner = 7;

    /// <summary>One bit for each lane that holds a corner. Only a simplex around the origin uses the fourth.</summary>
    public int Members;

    /// <summary>Each corner's row of P in the low 16 bits, and its row of Q above.</summary>
    public Vector128<int> Rows;

    private Quad _x, _y, _z;

    /// <summary>By candidate: the direction, the weights of its own lane's and the next lane's corner, and their common denominator.</summary>
    private Two<Quad> _directionX, _directionY, _directionZ, _own, _next, _whole;
    private long _winner;
    private int _newest;

    public readonly bool Encloses => Members == 0b1111;

    /// <summary>A positive multiple of the shortest point, from cross products so that it is orthogonal to its face however short it is.</summary>
    public readonly Triple Direction
    {
        [MethodImpl(AggressiveInlining)]
        get => new(At(_directionX, _winner), At(_directionY, _winner), At(_directionZ, _winner));
    }

    /// <summary>By candidate, the earlier corners that it keeps.</summary>
    private static ReadOnlySpan<byte> Kept => [0b011, 0b110, 0b101, 0, 0b001, 0b010, 0b100, 0];

    [MethodImpl(AggressiveInlining)]
    public readonly bool Has(int rows) => (Vector128.Equals(Rows, Vector128.Create(rows)).ExtractMostSignificantBits() & Members) != 0;

    /// <summary>Becomes a single corner.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Start(Triple corner, int rows)
    {
        (_x, _y, _z, Rows) = (Vector256.Create(corner.X), Vector256.Create(corner.Y), Vector256.Create(corner.Z), Vector128.Create(rows));
        _next[1] = default;
        (At(_own, Corner), At(_whole, Corner), Members, _newest, _winner) = (0, 1, 1, 0, Corner);
        Offer(Corner, corner);
    }

    /// <summary>Puts a corner in a free lane without solving, to rebuild an earlier simplex.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Place(Triple corner, int rows) => Place(Vector256.Create(corner.X), Vector256.Create(corner.Y), Vector256.Create(corner.Z), rows, Members);

    /// <summary>Adds a corner, and keeps the corners that support the new shortest point.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Insert(Triple corner, int rows)
    {
        Quad ax = Vector256.Create(corner.X), ay = Vector256.Create(corner.Y), az = Vector256.Create(corner.Z);
        int winner = Members == 1 ? TestEdge(corner) : TestCone(ax, ay, az);
        (At(_own, Corner), At(_whole, Corner), _winner) = (0, 1, winner & Corner);
        Offer(Corner, corner);
        Place(ax, ay, az, rows, winner < 0 ? 0b111 : Kept[winner & Corner]);
    }

    /// <summary>The weight of each lane; that of the newest corner is what the others leave, and may be negative if the simplex is stale.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Quad Weights()
    {
        int lane = (int)_winner & 3;
        Quad others = Encloses ? Next(_own[0] / _whole[0]) & Mask(0b111)
            : ((Vector256.Create(At(_own, _winner)) & Mask(1 << lane)) + (Vector256.Create(At(_next, _winner)) & Mask(Kept[lane] & ~(1 << lane))))
                / Vector256.Create(At(_whole, _winner));
        return others + (Vector256.Create(1 - Vector256.Sum(others)) & Mask(1 << _newest));
    }

    /// <summary>The combination of the corners, and the same sum over their magnitudes.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Triple Combine(Quad weights, out double extent)
    {
        extent = Vector256.Sum((Vector256.Abs(_x) + Vector256.Abs(_y) + Vector256.Abs(_z)) * weights);
        return new Triple(Vector256.Sum(_x * weights), Vector256.Sum(_y * weights), Vector256.Sum(_z * weights));
    }

    [MethodImpl(AggressiveInlining)]
    private static ref double At(in Two<Quad> candidates, long index) => ref ((double*)Unsafe.AsPointer(in candidates))[index];

    [MethodImpl(AggressiveInlining)]
    private static Quad Mask(int lanes) => Corners.Mask(lanes);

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

    [MethodImpl(AggressiveInlining)]
    private static uint Positive(Quad quad) => Vector256.GreaterThan(quad, Quad.Zero).ExtractMostSignificantBits();

    /// <summary>The first step of a walk has one edge to test, which takes a fifth of the instructions.</summary>
    [MethodImpl(AggressiveInlining)]
    private int TestEdge(Triple corner)
    {
        Triple back = corner - new Triple(_x[0], _y[0], _z[0]);
        double along = corner.Dot(back);
        Offer(Edges, back.Cross(corner.Cross(back)));
        (At(_own, Edges), At(_whole, Edges)) = (along, back.Dot(back));
        return Corner - ((Corner - Edges) * (along > 0 ? 1 : 0));
    }

    /// <summary>Returns the candidate that holds the shortest point, or -1 if the origin is inside.</summary>
    [MethodImpl(AggressiveInlining)]
    private int TestCone(Quad ax, Quad ay, Quad az)
    {
        // Edges e towards the new corner a, zero in empty lanes, and f the next lane's. With n = e × f, the origin
        // projects to a − s e − t f, where s |n|² = (a × f) · n and t |n|² = (e × a) · n. The shuffles wait for nothing.
        Quad held = Mask(Members), ex = (ax - _x) & held, ey = (ay - _y) & held, ez = (az - _z) & held;
        Quad cx = Cross(ey, az, ez, ay), cy = Cross(ez, ax, ex, az), cz = Cross(ex, ay, ey, ax);
        (_directionX[1], _directionY[1], _directionZ[1]) = (Cross(cy, ez, cz, ey), Cross(cz, ex, cx, ez), Cross(cx, ey, cy, ex));
        _whole[1] = Dot(ex, ey, ez, ex, ey, ez);
        uint along = Positive(_own[1] = Dot(ax, ay, az, ex, ey, ez));

        Quad nextHeld = Next(held), fx = (ax - Next(_x)) & nextHeld, fy = (ay - Next(_y)) & nextHeld, fz = (az - Next(_z)) & nextHeld;
        Quad nx = Cross(ey, fz, ez, fy), ny = Cross(ez, fx, ex, fz), nz = Cross(ex, fy, ey, fx);
        uint t = Positive(_next[0] = Dot(cx, cy, cz, nx, ny, nz));
        uint s = Positive(_own[0] = Dot(Cross(ay, fz, az, fy), Cross(az, fx, ax, fz), Cross(ax, fy, ay, fx), nx, ny, nz));
        Quad height = Dot(ax, ay, az, nx, ny, nz), sign = height & Vector256.Create(-0.0);
        (_directionX[0], _directionY[0], _directionZ[0], _whole[0]) = (nx ^ sign, ny ^ sign, nz ^ sign, Dot(nx, ny, nz, nx, ny, nz));

        // The third edge g has the weight (a · n) / (g · n), so the origin is outside this face unless that is positive.
        Quad volume = Dot(ax - Previous(_x), ay - Previous(_y), az - Previous(_z), nx, ny, nz) & Previous(held);
        uint outside = ~Positive(height * volume) & 0b111;
        if (outside == 0)
        {
            (_own[0], _whole[0]) = (height, volume);
            return -1;
        }

        uint edges = along & ~(t | (s << 1) | ((s >> 2) & 1));
        return BitOperations.TrailingZeroCount((s & t & outside) | (edges << Edges) | (1 << Corner));
    }

    [MethodImpl(AggressiveInlining)]
    private readonly void Offer(int candidate, Triple direction) =>
        (At(_directionX, candidate), At(_directionY, candidate), At(_directionZ, candidate)) = (direction.X, direction.Y, direction.Z);

    [MethodImpl(AggressiveInlining)]
    private void Place(Quad x, Quad y, Quad z, int rows, int kept)
    {
        int newest = _newest = BitOperations.TrailingZeroCount(~kept);
        Members = kept | (1 << newest);
        Quad old = Mask(kept);
        _x = Vector256.ConditionalSelect(old, _x, x);
        _y = Vector256.ConditionalSelect(old, _y, y);
        _z = Vector256.ConditionalSelect(old, _z, z);
        Rows = Vector128.ConditionalSelect(Vector128.Equals(Vector128<int>.Indices, Vector128.Create(newest)), Vector128.Create(rows), Rows);
    }
}
