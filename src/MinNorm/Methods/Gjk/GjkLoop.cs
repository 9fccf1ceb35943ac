using System.Runtime.Intrinsics;
using MinNorm.Shapes;

namespace MinNorm.Methods.Gjk;

/// <summary>
/// The algorithm of Gilbert, Johnson and Keerthi, which is Wolfe's in three dimensions: find the support point of P − Q
/// against the direction, add it to a simplex, and take the simplex's shortest point as the next direction. A query
/// sets this state up, runs <see cref="TryDescend"/>, and reads its answer off the simplex. Lengths are times the unit.
/// </summary>
internal struct GjkLoop
{
    /// <summary>
    /// Length over scale by which a simplex's heights must clear a cutoff or tolerance, so that its bounds will too.
    /// </summary>
    public const double SimplexMargin = 4 * Thresholds.Negligible;

    /// <summary>Well-conditioned sets of 65,000 points take fewer than 30 steps.</summary>
    public const int MostSteps = 64;

    /// <summary>The count of steps while the simplex is empty: its first vertex is not a step.</summary>
    private const int BeforeFirstVertex = -1;

    /// <summary>
    /// Reads of the data that are not steps: the copy, the last scan and, without a warm start, the first.
    /// </summary>
    private const int ColdReads = 3;
    private const int WarmReads = 2;

    public Simplex Simplex;

    /// <summary>The newest vertex, which is always a member.</summary>
    public Quad Newest;
    public Quad Direction;

    /// <summary>The heights of the last support points of P and of Q.</summary>
    public double HeightP;
    public double HeightQ;

    /// <summary>The sum of the two hulls' greatest lengths, and the greater one.</summary>
    public double Reach;
    public double Scale;
    public double Unit;
    public long Steps;
    private long _otherReads;

    /// <summary>The loop stopped for the caller's tolerance or cutoff.</summary>
    public bool HasStoppedEarly;

    public readonly long Passes => _otherReads + Steps - (Simplex.Encloses ? 1 : 0);

    [MethodImpl(AggressiveInlining)]
    public void Start(double scaleP, double scaleQ, double unit)
    {
        Reach = scaleP + scaleQ;
        Scale = double.MaxNative(scaleP, scaleQ);
        Unit = unit;
        Steps = BeforeFirstVertex;
        _otherReads = ColdReads;
        Simplex.Members = 0;
    }

    /// <summary>
    /// Steps until no vertex lies below the simplex or the caller has enough. Returns false at the limit, from where it may go on.
    /// </summary>
    [MethodImpl(Inlining.WhereItFits)]
    public bool TryDescend<TP, TQ>(
        ref MinkowskiDifference<TP, TQ> shapes,
        in Run run,
        Quad first,
        long mostSteps = MostSteps
    )
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        Vec3Lanes direction = new(Vec3.Of(first));
        Direction = first;
        bool mayStopEarly = (run.Options.Tol > 0) | (run.Options.UseCutoff != 0);
        HasStoppedEarly = false;
        HeightP = 0;
        HeightQ = 0;
        for (long most = Math.Min(run.Limit, mostSteps); !Simplex.Encloses; Steps++)
        {
            shapes.Lowest(new Direction3(direction), out SupportPoint p, out SupportPoint q);
            long rows = VertexRows.Join(p.Row, q.Row);
            HeightP = p.Height;
            HeightQ = q.Height;
            if (MinkowskiDifference<TP, TQ>.IsPolytope && Simplex.Has(rows))
            {
                break;
            }

            Vec3Quad next = shapes.Locate(p, q, out Quad vertex, out Quad pointP);
            if (Steps > BeforeFirstVertex)
            {
                if (IsLevelWithSimplex(vertex))
                {
                    break;
                }

                if (mayStopEarly && Suffices(run.Options, vertex))
                {
                    HasStoppedEarly = true;
                    break;
                }

                if (Steps == most)
                {
                    return false;
                }
            }

            Newest = vertex;
            direction = Simplex.Insert(next, pointP, rows);
            Direction = new Vec3Quad(direction).Packed;
        }

        return true;
    }

    /// <summary>
    /// Rebuilds the hinted simplex, or as much of it as still supports its own shortest point. Returns false if it
    /// names no vertex.
    /// </summary>
    [MethodImpl(NoInlining)]
    public bool TryRestore<TP, TQ>(ref MinkowskiDifference<TP, TQ> shapes, in Hint hint)
        where TP : struct, IShape
        where TQ : struct, IShape
    {
        long rows = VertexRows.None;
        Vec3Quad vertex = default;
        Quad pointP = default;
        for (int i = 0; i < Hint.Length; i += 2)
        {
            int rowP = hint[i] - 1;
            int rowQ = hint[i + 1] - 1;
            if (shapes.P.TryGetVertex(rowP, out Vec3Quad p) && shapes.Q.TryGetVertex(rowQ, out Vec3Quad q))
            {
                if (rows != VertexRows.None)
                {
                    Simplex.Place(vertex, pointP, rows);
                }

                rows = VertexRows.Join(rowP, rowQ);
                vertex = p - q;
                pointP = p.Packed;
            }
        }

        // A stale simplex gets a second turn, as its last vertex alone.
        while (rows != VertexRows.None)
        {
            Newest = vertex.Packed;
            Steps = 0;
            _otherReads = WarmReads;
            Direction = new Vec3Quad(Simplex.Insert(vertex, pointP, rows)).Packed;
            if (Vector256.GreaterThanOrEqualAll(Simplex.Weights(), default))
            {
                return true;
            }

            Simplex.Members = 0;
        }

        return false;
    }

    /// <summary>
    /// Whether a vertex lies below the simplex by no more than rounding. It compares squares, to need no root.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private readonly bool IsLevelWithSimplex(Quad vertex)
    {
        const double NoiseSquare = Thresholds.SimplexNoise * Thresholds.SimplexNoise;
        Quad edge = Newest - vertex;
        double gain = Quads.Dot(Direction, edge);
        double size = Quads.Sum(Vector256.MultiplyAddEstimate(edge, edge, vertex * vertex));
        return gain * Math.Abs(gain) <= NoiseSquare * Quads.Dot(Direction, Direction) * size;
    }

    /// <summary>
    /// Whether the caller's tolerance or cutoff looks met, given the lowest vertex along the direction.
    /// </summary>
    [MethodImpl(Inlining.WhereItFits)]
    private readonly bool Suffices(in Options options, Quad vertex)
    {
        double length = Math.Sqrt(Quads.Dot(Direction, Direction));
        double level = Quads.Dot(Direction, Newest);
        double lowest = Quads.Dot(Direction, vertex);
        double margin = SimplexMargin * Scale * length;
        double cutoff = options.Cutoff * Unit * length;

        // A distance is at least zero, but a signed one has no lower bound until a direction parts the shapes.
        bool isBounded = lowest > margin || options.SignedDistance == 0;
        bool meetsTolerance = isBounded && level - double.MaxNative(lowest, 0) + margin <= options.Tol * Scale * length;
        return meetsTolerance || (options.UseCutoff != 0 && (lowest > cutoff + margin || level + margin <= cutoff));
    }
}
