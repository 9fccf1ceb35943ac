using System.Runtime.Intrinsics;
using MinNorm.Methods.Epa;
using static MinNorm.Numerics.Quads;

namespace MinNorm.Methods.Gjk;

/// <summary>
/// GJK's simplex of up to four vertices, one per lane, and the step that finds its shortest point in closed form.
/// The newest vertex always stays, so the shortest point is that of the cone from it through the others:
/// three faces, three edges, the vertex alone or the inside. Each lane tests one face and one edge.
/// An empty lane has all bits set, which is NaN and fails every test.
/// </summary>
internal unsafe struct Simplex
{
    /// <summary>One bit for each lane that holds a vertex. Only a simplex around the origin uses the fourth.</summary>
    public int Members;

    /// <summary>Each vertex's row of P in the low 32 bits, and its row of Q above.</summary>
    private Vector256<long> _rows;

    private Quad _x;
    private Quad _y;
    private Quad _z;

    /// <summary>Each vertex's point of P.</summary>
    private Quad _px;
    private Quad _py;
    private Quad _pz;

    /// <summary>
    /// By lane: the weights of its own and of the next lane's vertex, and their common denominator. One lane holds the
    /// answer.
    /// </summary>
    private Quad _own;
    private Quad _next;
    private Quad _whole;
    private int _winner;
    private int _newest;

    public readonly bool Encloses => Members == 0b1111;

    /// <summary>The vertices as <see cref="VertexRows"/> takes them.</summary>
    public readonly Vector256<long> Rows
    {
        [MethodImpl(AggressiveInlining)]
        get => _rows | Mask(Members ^ 0b1111).AsInt64();
    }

    /// <summary>This ends most solves. In the integer unit its answer comes a dozen cycles sooner.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly bool Has(long rows)
    {
        long* own = (long*)Unsafe.AsPointer(in _rows);
        return (((own[0] == rows ? 1 : 0) + (2 * (own[1] == rows ? 1 : 0)) + (4 * (own[2] == rows ? 1 : 0))) & Members)
            != 0;
    }

    [MethodImpl(AggressiveInlining)]
    public readonly Corner Corner(int lane) =>
        new()
        {
            Point = new Vec3(At(_x, lane), At(_y, lane), At(_z, lane)),
            PointP = new Vec3(At(_px, lane), At(_py, lane), At(_pz, lane)),
            RowP = (uint)_rows[lane],
            RowQ = _rows[lane] >>> 32,
        };

    /// <summary>Puts a vertex in a free lane without solving, to rebuild an earlier simplex.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Place(Vec3Quad vertex, Quad p, long rows) => Place(vertex, p, rows, Members);

    /// <summary>
    /// Adds a vertex, and keeps the vertices that support the new shortest point. Returns a positive multiple of that
    /// point, from cross products so that it is orthogonal to its face however short it is; zero if the origin is
    /// inside.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public Vec3Lanes Insert(Vec3Quad vertex, Quad p, long rows)
    {
        Vec3Lanes direction;
        int kept = Members switch
        {
            0 => KeepNone(vertex.Point, out direction),
            1 => KeepOfEdge(vertex.Point, out direction),
            _ => KeepOfCone(vertex.X, vertex.Y, vertex.Z, out direction),
        };
        Place(vertex, p, rows, kept);
        return direction;
    }

    /// <summary>
    /// The weight of each lane; that of the newest vertex is what the others leave, and may be negative if the simplex
    /// is stale.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Quad Weights()
    {
        if (Encloses)
        {
            Quad others = Next(_own / _whole) & Mask(0b111);
            return others + (Vector256.Create(1 - Vector256.Sum(others)) & Mask(0b1000));
        }

        Quad own = Vector256.Create(At(_own, _winner));
        Quad next = Vector256.Create(At(_next, _winner));
        Quad whole = Vector256.Create(At(_whole, _winner));
        int ownLane = 1 << _winner;
        int nextLane = Face(_winner) ^ ownLane;
        return ((own & Mask(ownLane)) + (next & Mask(nextLane)) + ((whole - own - next) & Mask(1 << _newest))) / whole;
    }

    /// <summary>
    /// The combination of the vertices with the same sum over their magnitudes; and that of their points of P with the
    /// sum of the weights.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public readonly void Combine(Quad weights, out Quad point, out Quad pointP)
    {
        Quad held = Mask(Members);
        Quad x = _x & held;
        Quad y = _y & held;
        Quad z = _z & held;
        point = Sums(
            x * weights,
            y * weights,
            z * weights,
            (Vector256.Abs(x) + Vector256.Abs(y) + Vector256.Abs(z)) * weights
        );
        pointP = Sums((_px & held) * weights, (_py & held) * weights, (_pz & held) * weights, weights);
    }

    [MethodImpl(AggressiveInlining)]
    private static ref double Slot(ref Quad quad, long lane) =>
        ref Unsafe.Add(ref Unsafe.As<Quad, double>(ref quad), (nint)lane);

    /// <summary>The bits of a lane and the next.</summary>
    [MethodImpl(AggressiveInlining)]
    private static int Face(int lane) => (0b101_110_011 >> (3 * lane)) & 0b111;

    /// <summary>
    /// By branches and not by counting bits: with a guess at the lane, the next scan need not wait for the tests.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static int First(uint lanes) =>
        (lanes & 1) != 0 ? 0
        : (lanes & 2) != 0 ? 1
        : 2;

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

    /// <summary>The new vertex alone is the shortest point.</summary>
    [MethodImpl(AggressiveInlining)]
    private int KeepNone(Vec3 vertex, out Vec3Lanes direction)
    {
        _own = default;
        _next = default;
        _whole = Quad.One;
        _winner = 0;
        direction = new Vec3Lanes(vertex);
        return 0;
    }

    /// <summary>
    /// The first step has one edge to test, which takes a fifth of the instructions. With e = a − b from the old vertex
    /// b to the new one a, the shortest point of the line is a − s e for s = (a · e) / (e · e). So b stays if a · e is
    /// positive, and e × (a × e) is then that point times e · e.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private int KeepOfEdge(Vec3 vertex, out Vec3Lanes direction)
    {
        Vec3 back = vertex - new Vec3(_x[0], _y[0], _z[0]);
        double along = vertex.Dot(back);
        if (!(along > 0))
        {
            return KeepNone(vertex, out direction);
        }

        direction = new Vec3Lanes(back.Cross(vertex.Cross(back)));
        Slot(ref _own, 0) = along;
        Slot(ref _next, 0) = 0;
        Slot(ref _whole, 0) = back.Dot(back);
        _winner = 0;
        return 1;
    }

    /// <summary>
    /// Returns the earlier vertices to keep beside the new vertex a, and sets the direction and the weights.
    /// </summary>
    /// <remarks>
    /// In each lane, e is the edge from its own vertex to a, f that from the next lane's, and g that from the remaining
    /// one. With n = e × f, write the origin in that frame, and take products with n, with f × n and with n × e:
    /// <code>
    /// in space:      0 = a − s e − t f − u g     u = (a · n) / (g · n)
    /// on the face:   x = a − s e − t f           s = (a × f) · n / (n · n),   t = (e × a) · n / (n · n)
    /// on the edge:   x = a − s e                 s = (a · e) / (e · e)
    /// </code>
    /// The origin is inside if u is positive in all three lanes. A face holds the shortest point if its s and t are
    /// positive and its u is not; the direction is then ± n. An edge holds it if its s is positive and neither face
    /// beside it gives its other edge a positive weight; the direction is then (e × a) × e. Only signs decide, so
    /// nothing is divided here.
    /// </remarks>
    [MethodImpl(Inlining.WhereItFits)]
    private int KeepOfCone(Quad ax, Quad ay, Quad az, out Vec3Lanes direction)
    {
        const int AllThree = 0b111;
        Quad ex = ax - _x;
        Quad ey = ay - _y;
        Quad ez = az - _z;
        Quad fx = ax - Next(_x);
        Quad fy = ay - Next(_y);
        Quad fz = az - Next(_z);
        Quad nx = Cross(ey, fz, ez, fy);
        Quad ny = Cross(ez, fx, ex, fz);
        Quad nz = Cross(ex, fy, ey, fx);
        Quad height = Dot(ax, ay, az, nx, ny, nz);
        uint hasU = 0;
        if (Members == AllThree)
        {
            Quad volume = Dot(ax - Previous(_x), ay - Previous(_y), az - Previous(_z), nx, ny, nz);
            hasU = Positive(height * volume);
            if (hasU == AllThree)
            {
                _own = height;
                _whole = volume;
                direction = default;
                return AllThree;
            }
        }

        // c = e × a.
        Quad cx = Cross(ey, az, ez, ay);
        Quad cy = Cross(ez, ax, ex, az);
        Quad cz = Cross(ex, ay, ey, ax);
        Quad s = Dot(Cross(ay, fz, az, fy), Cross(az, fx, ax, fz), Cross(ax, fy, ay, fx), nx, ny, nz);
        Quad t = Dot(cx, cy, cz, nx, ny, nz);
        uint hasS = Positive(s);
        uint hasT = Positive(t);
        uint faces = hasS & hasT & ~hasU;
        if (faces != 0)
        {
            int face = First(faces);
            Quad sign = height & Vector256.Create(-0.0);
            direction = new Vec3Lanes(
                Lanes.Repeat(nx ^ sign, face),
                Lanes.Repeat(ny ^ sign, face),
                Lanes.Repeat(nz ^ sign, face)
            );
            _winner = face;
            _own = s;
            _next = t;
            _whole = Dot(nx, ny, nz, nx, ny, nz);
            return Face(face);
        }

        // A lane's edge is e of its own face, and f of the previous lane's.
        Quad along = Dot(ax, ay, az, ex, ey, ez);
        uint previousHasS = (hasS << 1) | (hasS >> 2);
        uint edges = Positive(along) & ~hasT & ~previousHasS;
        if (edges == 0)
        {
            return KeepNone(new Vec3Quad(ax, ay, az).Point, out direction);
        }

        int edge = First(edges);
        direction = new Vec3Lanes(
            Lanes.Repeat(Cross(cy, ez, cz, ey), edge),
            Lanes.Repeat(Cross(cz, ex, cx, ez), edge),
            Lanes.Repeat(Cross(cx, ey, cy, ex), edge)
        );
        _winner = edge;
        _own = along;
        _next = default;
        _whole = Dot(ex, ey, ez, ex, ey, ez);
        return 1 << edge;
    }

    [MethodImpl(AggressiveInlining)]
    private void Place(Vec3Quad vertex, Quad p, long rows, int kept)
    {
        int newest = BitOperations.TrailingZeroCount(~kept);
        int members = kept | (1 << newest);
        _newest = newest;
        Members = members;
        Quad old = Mask(kept);
        Quad empty = Mask(members ^ 0b1111);
        _x = Vector256.ConditionalSelect(old, _x, vertex.X | empty);
        _y = Vector256.ConditionalSelect(old, _y, vertex.Y | empty);
        _z = Vector256.ConditionalSelect(old, _z, vertex.Z | empty);
        Unsafe.Add(ref Unsafe.As<Vector256<long>, long>(ref _rows), (uint)newest) = rows;
        Slot(ref _px, newest) = p[0];
        Slot(ref _py, newest) = p[1];
        Slot(ref _pz, newest) = p[2];
    }
}
