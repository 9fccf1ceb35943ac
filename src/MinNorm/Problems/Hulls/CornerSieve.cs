using MinNorm.Methods.Epa;

namespace MinNorm.Problems.Hulls;

/// <summary>
/// Tells which corners of an exact surface are vertices to rounding. A corner that stands above its neighbours stands
/// above all, so nearly every test is local.
/// </summary>
internal unsafe struct CornerSieve(ref Run run, in Surface surface)
{
    private const int Absent = -1;

    /// <summary>Corners that the first search for a doubtful one's surroundings visits.</summary>
    private const int FirstVisits = 16;

    private readonly Surface _surface = surface;

    /// <summary>
    /// For each corner: an edge that starts there, the sum of its triangles' normals, and its least height over a
    /// neighbour along that.
    /// </summary>
    private readonly Ptr<int> _edges = run.Take<int>(surface.CornerCount);
    private readonly Ptr<Vec3> _normals = run.Take<Vec3>(surface.CornerCount);
    private readonly Ptr<double> _leads = run.Take<double>(surface.CornerCount);

    /// <summary>
    /// The corners that a search has reached, whether each is among them, and the points to test against.
    /// </summary>
    private readonly Ptr<int> _reached = run.Take<int>(surface.CornerCount);
    private readonly Ptr<bool> _isReached = run.Take<bool>(surface.CornerCount);
    private readonly Ptr<Vec3> _around = run.Take<Vec3>(surface.CornerCount);

    public readonly bool TryMark(ref Run run, double clearLead, Ptr<bool> isVertex)
    {
        int count = _surface.CornerCount;
        FindLeads();
        _isReached.Fill(0, count, false);
        for (int corner = 0; corner < count; corner++)
        {
            isVertex[_surface.Corners[corner].RowP] = _edges[corner] != Absent;
        }

        for (int corner = count - 1; corner >= 0 && !run.Stopped; corner--)
        {
            if (
                _edges[corner] != Absent
                && !(_leads[corner] > clearLead * Math.Sqrt(_normals[corner].Dot(_normals[corner])))
            )
            {
                isVertex[_surface.Corners[corner].RowP] = IsVertex(ref run, corner, isVertex);
            }
        }

        return !run.Stopped;
    }

    private readonly void FindLeads()
    {
        _edges.Fill(0, _surface.CornerCount, Absent);
        _normals.Fill(0, _surface.CornerCount, default);
        _leads.Fill(0, _surface.CornerCount, double.PositiveInfinity);
        for (int edge = 0; edge < Edge.Of(_surface.Count, 0); edge++)
        {
            if (Exists(edge))
            {
                int corner = Start(edge);
                _edges[corner] = edge;
                _normals[corner] = _normals[corner].Plus(_surface[Edge.Triangle(edge)].Normal, 1);
            }
        }

        for (int edge = 0; edge < Edge.Of(_surface.Count, 0); edge++)
        {
            if (Exists(edge))
            {
                int corner = Start(edge);
                double lead = _normals[corner].Dot(_surface.Corners[corner].Point - _surface.Corners[End(edge)].Point);
                _leads[corner] = double.MinNative(_leads[corner], lead);
            }
        }
    }

    /// <summary>
    /// A corner that its neighbours hold is dropped only once vertices that remain hold it. Otherwise close corners
    /// would excuse each other.
    /// </summary>
    private readonly bool IsVertex(ref Run run, int corner, Ptr<bool> isVertex)
    {
        if (!IsHeld(ref run, corner, Gather(corner, 1, default, out _)))
        {
            return true;
        }

        for (long visits = FirstVisits; !run.Stopped; visits *= 4)
        {
            bool isHeld = IsHeld(ref run, corner, Gather(corner, visits, isVertex, out bool isComplete));
            if (isHeld || isComplete)
            {
                return !isHeld;
            }
        }

        return true;
    }

    /// <summary>
    /// Copies the vertices around a corner, going on through the dropped corners for up to so many visits. Returns
    /// their number.
    /// </summary>
    private readonly int Gather(int corner, long mostVisits, Ptr<bool> isVertex, out bool isComplete)
    {
        int reached = 1;
        int gathered = 0;
        int place = 0;
        _reached[0] = corner;
        _isReached[corner] = true;
        for (long visits = 0; place < reached; place++)
        {
            ref readonly Corner at = ref _surface.Corners[_reached[place]];
            if (place > 0 && (!isVertex.Exists || isVertex[at.RowP]))
            {
                _around[gathered++] = at.Point;
            }
            else if (visits++ < mostVisits)
            {
                reached = ReachNeighbours(_reached[place], reached);
            }
        }

        isComplete = reached - gathered <= mostVisits;
        for (place = 0; place < reached; place++)
        {
            _isReached[_reached[place]] = false;
        }

        return gathered;
    }

    private readonly int ReachNeighbours(int corner, int reached)
    {
        int edge = _edges[corner];
        do
        {
            if (!_isReached[End(edge)])
            {
                _isReached[End(edge)] = true;
                _reached[reached++] = End(edge);
            }

            int back = _surface[Edge.Triangle(edge)].Across[Edge.Side(edge)];
            edge = Edge.Of(Edge.Triangle(back), Edge.Next(Edge.Side(back)));
        } while (edge != _edges[corner]);

        return reached;
    }

    private readonly bool IsHeld(ref Run run, int corner, int count)
    {
        Points around = Points.Of(new Ptr<double>((double*)_around.Address), count, 3, 3);
        Points point = Points.Of(Ptr<double>.At(_surface.Corners[corner].Point.X), 1, 3, 3);
        Result result = new() { Distance = double.NaN };
        if (count > 0)
        {
            HullSolver.SolveInner(ref run, new(in around, in point), new Options { UseCutoff = 1 }, ref result);
        }

        run.Charge(1024 + (64L * count));
        return result.Distance == 0;
    }

    private readonly bool Exists(int edge) =>
        Edge.Side(edge) < 3 && double.IsFinite(_surface.Level(Edge.Triangle(edge)));

    private readonly int Start(int edge) => _surface[Edge.Triangle(edge)].Corners[Edge.Side(edge)];

    private readonly int End(int edge) => _surface[Edge.Triangle(edge)].Corners[Edge.Next(Edge.Side(edge))];
}
