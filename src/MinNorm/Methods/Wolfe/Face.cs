using MinNorm.Shapes;

namespace MinNorm.Methods.Wolfe;

/// <summary>A point of the face, with its own copy of the coordinates.</summary>
internal struct Member
{
    public Ptr<double> Coordinates;
    public long Id;
    public double Weight;
    public double Length;
    public int Side;
}

/// <summary>
/// Points with positive weights whose combination is the shortest in their affine hull.
/// The first member of each hull is its anchor; the others enter the factorisation as edges from it,
/// so a common offset cancels. A cone has no anchors: its members are rays from a fixed apex.
/// </summary>
internal struct Face
{
    /// <summary>
    /// Anchor length over mass at which the anchor's rounding would swamp the answer, so the face is refactorised.
    /// </summary>
    private const double StaleAnchor = 32;

    /// <summary>
    /// Numbers of first capacity: small problems never grow, and large ones take memory as the support does.
    /// </summary>
    private const long FirstSize = 1 << 14;

    public readonly Geometry Geometry;
    public readonly long Dimension;

    /// <summary>The most members that the face can hold.</summary>
    public readonly long Most;

    public Ptr<Member> Members;
    public long Count;

    /// <summary>The unit vector along the shortest point, orthogonal to the face.</summary>
    public Row Direction;

    /// <summary>For a cone, where its rays start.</summary>
    public Row Apex;

    /// <summary>The weighted mean length of the members, summed over the hulls.</summary>
    public double Mass;

    /// <summary>Violation over edge length below which a point is refused.</summary>
    public double Noise;

    private Factorisation _factors;
    private Ptr<double> _targets;
    private long _capacity;
    private double _longestAnchor;

    /// <summary>An empty face over that many points in all.</summary>
    public Face(ref Run run, Geometry geometry, long dimension, long points)
        : this(ref run, geometry, dimension, points, takesAll: !run.Arena.Grows) { }

    /// <summary>The same, with the memory for the most members at once, or else as they come.</summary>
    public Face(ref Run run, Geometry geometry, long dimension, long points, bool takesAll)
    {
        Geometry = geometry;
        Dimension = dimension;
        Most = Math.Min(points, dimension + geometry.HullCount());
        Noise = Thresholds.Noise;
        Direction = run.TakeRow(dimension);
        Apex = IsCone ? run.TakeRow(dimension) : default;
        _factors = new Factorisation(ref run, dimension);
        Reserve(ref run, takesAll ? Most : Math.Max(FirstSize / dimension, 4));
    }

    public readonly bool IsCone => Geometry == Geometry.Cone;

    /// <summary>
    /// The place of the first member that is no anchor. Each hull's anchor stands at the number of its side.
    /// </summary>
    private readonly int FirstEdge => Geometry.HullCount();

    /// <summary>The length of the shortest point.</summary>
    public readonly double Norm => _factors.Norm;

    /// <summary>The shortest point is the origin, to rounding.</summary>
    public readonly bool Touches => !(Norm > 4 * Thresholds.Noise * Mass);

    /// <summary>
    /// Heights this close to a level are rounding error. A cone's level is exactly zero, however large its weights.
    /// </summary>
    public readonly double Band => Noise * (IsCone ? 1 : Mass) / 2;

    public static double Bytes(double most, double rowBytes) =>
        Factorisation.Bytes(most, rowBytes) + (2 * rowBytes) + (most * (rowBytes + 64)) + (8 * Arena.Alignment);

    [MethodImpl(AggressiveInlining)]
    public readonly Row Point(long member) => new(Members[member].Coordinates, Direction.Length);

    /// <summary>The height of one hull's members along the direction.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly double Level(int side) => IsCone ? 0 : Point(side).Dot(Direction);

    /// <summary>
    /// Lists a point without factorising it. <see cref="Rebuild"/> follows. Returns false if there is no room.
    /// </summary>
    public bool List(ref Run run, in Hull hull, long row, int side, double weight)
    {
        if (Count == _capacity && Count < Most)
        {
            Reserve(ref run, 2 * Count);
        }

        if (Count == _capacity)
        {
            return false;
        }

        ref Member member = ref Members[Count];
        Row point = Point(Count);
        Count++;
        hull.Read(row, point);
        member.Id = hull.Id(row);
        member.Side = side;
        member.Weight = weight;
        member.Length = point.Norm();
        return true;
    }

    /// <summary>
    /// Adds a point that lies below the face and moves to the new shortest point; or refuses it as noise.
    /// </summary>
    public bool TryInsert(ref Run run, in Hull hull, long row, int side)
    {
        if (!List(ref run, hull, row, side, 0))
        {
            return false;
        }

        if (!TryFactorise(Count - 1, mustDescend: true))
        {
            Count--;
            return false;
        }

        run.Charge(4 * Count * Dimension);
        Settle();
        if (_longestAnchor > StaleAnchor * Mass)
        {
            Rebuild(ref run);
        }

        return true;
    }

    /// <summary>
    /// Factorises the members afresh around the heaviest, drops dependent ones, and settles. Every hull needs a member.
    /// </summary>
    public void Rebuild(ref Run run)
    {
        _longestAnchor = 0;
        for (int side = 0; side < Geometry.HullCount(); side++)
        {
            long heaviest = Heaviest(side);
            (Members[side], Members[heaviest]) = (Members[heaviest], Members[side]);
            _longestAnchor = Math.Max(_longestAnchor, Members[side].Length);
        }

        WriteBase(_factors.Residual, 0, 1);
        _factors.Reset();
        long member = FirstEdge;
        while (member < Count)
        {
            bool isKept = !run.Cancelled && TryFactorise(member, mustDescend: false);
            if (isKept)
            {
                run.Charge(4 * member * Dimension);
                member++;
            }
            else
            {
                Unlist(member);
            }
        }

        Settle();
    }

    /// <summary>
    /// Writes the point from which edges start: a cone's apex, one hull's given member, or the sum of those of two
    /// hulls.
    /// </summary>
    public readonly void WriteBase(Row target, long memberP, long memberQ)
    {
        if (Geometry == Geometry.TwoHulls)
        {
            target.SetSum(Point(memberP), Point(memberQ), 1);
        }
        else
        {
            target.Set(IsCone ? Apex : Point(memberP));
        }
    }

    /// <inheritdoc cref="Factorisation.SolveNormalEquations"/>
    public readonly double SolveNormalEquations(Row right, Row solution) =>
        _factors.SolveNormalEquations(right, solution);

    public readonly long Heaviest(int side)
    {
        long heaviest = -1;
        for (long i = 0; i < Count; i++)
        {
            if (Members[i].Side == side && (heaviest < 0 || Members[i].Weight > Members[heaviest].Weight))
            {
                heaviest = i;
            }
        }

        return heaviest;
    }

    private bool TryFactorise(long member, bool mustDescend)
    {
        if (_factors.IsFull)
        {
            return false;
        }

        if (IsCone)
        {
            _factors.Next.Set(Point(member));
        }
        else
        {
            _factors.Next.SetSum(Point(member), Point(Members[member].Side), -1);
        }

        return _factors.TryAppend(Noise, mustDescend);
    }

    /// <summary>
    /// Wolfe's minor cycles: go towards the affine minimiser, and drop each member whose weight runs out on the way.
    /// </summary>
    private void Settle()
    {
        while (true)
        {
            long leaving = FindTargets(out double share);
            if (leaving < 0)
            {
                break;
            }

            for (long i = 0; share > 0 && i < Count; i++)
            {
                Members[i].Weight += share * (_targets[i] - Members[i].Weight);
            }

            Drop(leaving);
        }

        double mass = IsCone ? 1 : 0;
        for (long i = 0; i < Count; i++)
        {
            Members[i].Weight = _targets[i];
            mass += _targets[i] * Members[i].Length;
        }

        Mass = mass;
        _factors.Clean();
        Direction.Set(_factors.Residual, Norm > 0 ? 1 / Norm : 0);
    }

    /// <summary>
    /// Solves for the affine minimiser's weights. Returns the member that reaches zero first on the way there, or -1.
    /// </summary>
    private readonly long FindTargets(out double share)
    {
        Ptr<double> targets = _targets;
        Ptr<Member> members = Members;
        _factors.Solve(targets.From(FirstEdge));
        double p = 1;
        double q = 1;
        for (long i = FirstEdge; i < Count; i++)
        {
            double ofQ = targets[i] * members[i].Side;
            p = p - (targets[i] - ofQ);
            q = q - ofQ;
        }

        for (int side = 0; side < Geometry.HullCount(); side++)
        {
            targets[side] = side == 0 ? p : q;
        }

        // From the last down, so that a weight that has overflowed removes its own member and never a lone anchor.
        long leaving = -1;
        share = double.PositiveInfinity;
        for (long i = Count - 1; i >= 0; i--)
        {
            if (!(targets[i] is > 0 and < double.PositiveInfinity))
            {
                double ratio = members[i].Weight / (members[i].Weight - targets[i]);
                ratio = ratio > 0 ? ratio : 0;
                if (ratio < share)
                {
                    share = ratio;
                    leaving = i;
                }
            }
        }

        return leaving;
    }

    /// <summary>
    /// Removes a member. An anchor first trades places with its hull's earliest edge, from which the later ones then
    /// start.
    /// </summary>
    private void Drop(long member)
    {
        if (member < FirstEdge)
        {
            long side = member;
            for (long i = FirstEdge; i < Count; i++)
            {
                if (Members[i].Side == side && member == side)
                {
                    member = i;
                }
                else if (Members[i].Side == side)
                {
                    _factors.Subtract(member - FirstEdge, i - FirstEdge);
                }
            }

            _factors.Shift(member - FirstEdge);
            (Members[side], Members[member]) = (Members[member], Members[side]);
            _longestAnchor = Math.Max(_longestAnchor, Members[side].Length);
        }

        _factors.Remove(member - FirstEdge);
        Unlist(member);
    }

    /// <summary>Closes the gap in the list; the member's storage goes to the end for reuse.</summary>
    private void Unlist(long member)
    {
        Ptr<Member> members = Members;
        Member spare = members[member];
        Count--;
        for (long end = Count; member < end; member++)
        {
            members[member] = members[member + 1];
        }

        members[member] = spare;
    }

    private void Reserve(ref Run run, long capacity)
    {
        capacity = Math.Min(capacity, Most);
        Rows points = run.TakeRows(capacity, Dimension);
        Ptr<Member> members = run.Take<Member>(capacity);
        Ptr<double> targets = run.Take<double>(capacity);
        _factors.Reserve(ref run, capacity);
        if (run.Failed)
        {
            return;
        }

        for (long i = 0; i < Count; i++)
        {
            members[i] = Members[i];
            points[i].Set(Point(i));
        }

        for (long i = 0; i < capacity; i++)
        {
            members[i].Coordinates = points[i].Start;
        }

        Members = members;
        _targets = targets;
        _capacity = capacity;
    }
}
