using System.Runtime.Intrinsics;
using Quad = System.Runtime.Intrinsics.Vector256<double>;

namespace MinNorm;

/// <summary>
/// A simplex of up to four corners in three dimensions, one per lane, and Wolfe's step on it in closed form.
/// The newest corner always stays, so the shortest point is that of the cone from it through the others:
/// three edges, three faces or the inside. Each lane tests one edge and one face, without a branch.
/// </summary>
internal unsafe struct Simplex
{
    private const int Lanes3 = 0b0111;

    /// <summary>One bit for each lane that holds a corner. Only a simplex around the origin uses the fourth.</summary>
    public int Members;

    /// <summary>Each corner's row of P in the low 16 bits, and its row of Q above.</summary>
    public Vector128<int> Rows;

    private Quad _x, _y, _z;

    /// <summary>By lane: the direction, the weights of this and the next corner, and their common denominator.</summary>
    private Quad _directionX, _directionY, _directionZ, _own, _next, _whole;
    private long _winner;
    private int _newest;

    public readonly bool Encloses => Members == 0b1111;

    /// <summary>A positive multiple of the shortest point, from cross products so that it is orthogonal to its face however short it is.</summary>
    public readonly Triple Direction
    {
        [MethodImpl(AggressiveInlining)]
        get => new(At(_directionX, _winner), At(_directionY, _winner), At(_directionZ, _winner));
    }

    [MethodImpl(AggressiveInlining)]
    public readonly bool Has(int rows) => (Vector128.Equals(Rows, Vector128.Create(rows)).ExtractMostSignificantBits() & Members) != 0;

    /// <summary>Becomes a single corner.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Start(Triple corner, int rows)
    {
        _directionX = _x = Vector256.Create(corner.X);
        _directionY = _y = Vector256.Create(corner.Y);
        _directionZ = _z = Vector256.Create(corner.Z);
        _own = _next = default;
        _whole = Quad.One;
        Rows = Vector128.Create(rows);
        (Members, _winner, _newest) = (1, 3, 0);
    }

    /// <summary>Puts a corner in a free lane without solving, to rebuild an earlier simplex.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Place(Triple corner, int rows) => Place(Vector256.Create(corner.X), Vector256.Create(corner.Y), Vector256.Create(corner.Z), rows, Members);

    /// <summary>Adds a corner a, and keeps the corners that support the new shortest point.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Insert(Triple corner, int rows)
    {
        // Edges e from a, zero in empty lanes, and f the next lane's. With c = a × e and n = e × f,
        // the origin projects to a + s e + t f, where s |n|² = −(a × f) · n and t |n|² = c · n.
        Quad ax = Vector256.Create(corner.X), ay = Vector256.Create(corner.Y), az = Vector256.Create(corner.Z), held = Mask(Members);
        Quad ex = (_x - ax) & held, ey = (_y - ay) & held, ez = (_z - az) & held;
        Quad fx = Next(ex), fy = Next(ey), fz = Next(ez);
        Quad cx = Cross(ay, ez, az, ey), cy = Cross(az, ex, ax, ez), cz = Cross(ax, ey, ay, ex);
        Quad nx = Cross(ey, fz, ez, fy), ny = Cross(ez, fx, ex, fz), nz = Cross(ex, fy, ey, fx);
        Quad s = -Dot(Next(cx), Next(cy), Next(cz), nx, ny, nz), t = Dot(cx, cy, cz, nx, ny, nz);
        Quad along = -Dot(ax, ay, az, ex, ey, ez), height = Dot(ax, ay, az, nx, ny, nz);

        // The third edge g has the weight −(a · n) / (g · n), so the origin is outside this face unless that is positive.
        Quad volume = Dot(Previous(ex), Previous(ey), Previous(ez), nx, ny, nz);
        Quad outside = Vector256.GreaterThanOrEqual(height * volume, Quad.Zero);
        Quad onFace = Vector256.GreaterThan(Vector256.MinNative(s, t), Quad.Zero) & outside;
        Quad onEdge = Vector256.GreaterThan(along, Quad.Zero) & Vector256.LessThanOrEqual(Vector256.MaxNative(t, Previous(s)), Quad.Zero);
        if ((outside.ExtractMostSignificantBits() & Lanes3) == 0)
        {
            (_own, _next, _whole) = (Next(-height / volume), default, Quad.One);
            Place(ax, ay, az, rows, Lanes3);
            return;
        }

        // The fourth lane wins when no other does, and stands for the corner alone.
        Quad sign = height & Vector256.Create(-0.0), three = Mask(Lanes3);
        _directionX = Vector256.ConditionalSelect(three, Vector256.ConditionalSelect(onFace, nx ^ sign, Cross(ey, cz, ez, cy)), ax);
        _directionY = Vector256.ConditionalSelect(three, Vector256.ConditionalSelect(onFace, ny ^ sign, Cross(ez, cx, ex, cz)), ay);
        _directionZ = Vector256.ConditionalSelect(three, Vector256.ConditionalSelect(onFace, nz ^ sign, Cross(ex, cy, ey, cx)), az);
        _own = Vector256.ConditionalSelect(onFace, s, along);
        _next = t & onFace;
        _whole = Vector256.ConditionalSelect(onFace, Dot(nx, ny, nz, nx, ny, nz), Dot(ex, ey, ez, ex, ey, ez));

        int winner = BitOperations.TrailingZeroCount((onFace | onEdge).ExtractMostSignificantBits() | 0b1000);
        int face = (int)onFace.ExtractMostSignificantBits() & (1 << winner);
        _winner = winner;
        Place(ax, ay, az, rows, ((1 << winner) | (face << 1) | (face >> 2)) & Lanes3);
    }

    /// <summary>The weight of each lane; that of the newest corner is what the others leave, and may be negative if the simplex is stale.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Quad Weights()
    {
        Quad winner = Encloses ? Mask(Lanes3) : Mask((1 << (int)_winner) & Lanes3), inverse = Quad.One / _whole;
        Quad others = ((_own * inverse) & winner) + (Previous((_next * inverse) & winner) & Mask(Lanes3));
        return others + (Vector256.Create(1 - Vector256.Sum(others)) & Mask(1 << _newest));
    }

    /// <summary>The combination of the corners, and the same sum over their magnitudes.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Triple Combine(Quad weights, out double extent)
    {
        extent = Vector256.Sum((Vector256.Abs(_x) + Vector256.Abs(_y) + Vector256.Abs(_z)) * weights);
        return new Triple(Vector256.Sum(_x * weights), Vector256.Sum(_y * weights), Vector256.Sum(_z * weights));
    }

    /// <summary>Lists one hull's distinct rows with their summed weights; <paramref name="shift"/> selects the hull.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void List(Quad weights, int shift, long count, ref Support support)
    {
        Vector128<int> own = Vector128.Min((Rows >>> shift) & Vector128.Create(0xFFFF), Vector128.Create((int)count - 1));
        Vector256<long> rows = Vector256.WidenLower(own.ToVector256Unsafe());
        Quad total = weights, earlier = default;
        Merge(rows, weights, Vector256.Create(3L, 0, 1, 2), Mask(0b1110), ref total, ref earlier);
        Merge(rows, weights, Vector256.Create(2L, 3, 0, 1), Mask(0b1100), ref total, ref earlier);
        Merge(rows, weights, Vector256.Create(1L, 2, 3, 0), Mask(0b1000), ref total, ref earlier);
        uint first = (Vector256.GreaterThan(weights, Quad.Zero) & Vector256.Equals(earlier, Quad.Zero)).ExtractMostSignificantBits();
        support.Count = 0;
        for (; first != 0; first &= first - 1)
        {
            int lane = BitOperations.TrailingZeroCount(first);
            support.Add(((long*)&rows)[lane], ((double*)&total)[lane]);
        }
    }

    /// <summary>The corners' rows counted from one, and zero for empty lanes.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void Write(ref Hint hint)
    {
        Vector128<int> bits = Vector128.Create(1, 2, 4, 8);
        Vector128<int> rows = (Rows + Vector128.Create(0x1_0001)) & Vector128.Equals(Vector128.Create(Members) & bits, bits);
        rows.AsUInt16().StoreUnsafe(ref hint[0]);
    }

    [MethodImpl(AggressiveInlining)]
    private static void Merge(Vector256<long> rows, Quad weights, Vector256<long> order, Quad before, ref Quad total, ref Quad earlier)
    {
        Quad same = Vector256.Shuffle(weights, order) & Vector256.Equals(rows, Vector256.Shuffle(rows, order)).AsDouble();
        total += same;
        earlier += same & before;
    }

    [MethodImpl(AggressiveInlining)]
    private static double At(in Quad quad, long lane) => ((double*)Unsafe.AsPointer(in quad))[lane];

    [MethodImpl(AggressiveInlining)]
    private static Quad Mask(int lanes)
    {
        Vector256<long> bits = Vector256.Create(1L, 2, 4, 8);
        return Vector256.Equals(Vector256.Create((long)lanes) & bits, bits).AsDouble();
    }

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
    private void Place(Quad x, Quad y, Quad z, int rows, int kept)
    {
        _newest = BitOperations.TrailingZeroCount(~kept);
        Members = kept | (1 << _newest);
        Quad old = Mask(kept);
        _x = Vector256.ConditionalSelect(old, _x, x);
        _y = Vector256.ConditionalSelect(old, _y, y);
        _z = Vector256.ConditionalSelect(old, _z, z);
        Rows = Vector128.ConditionalSelect(Vector128.Equals(Vector128<int>.Indices, Vector128.Create(_newest)), Vector128.Create(rows), Rows);
    }
}
