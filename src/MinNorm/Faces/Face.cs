namespace MinNorm;

/// <summary>A point of the face, with its own copy of the coordinates.</summary>
internal struct Member
{
    public Cells<double> Coordinates;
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
    /// <summary>Numbers of first capacity: small problems never grow, and large ones take memory as the support does.</summary>
    private const long FirstSize = 1 << 14;

    public readonly int Anchors;
    public readonly long Dimension;

    /// <summary>The most members that the face can hold.</summary>
    public readonly long Most;

    public Cells<Member> Members;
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
    private Cells<double> _targets;
    private long _capacity;
    private double _longestAnchor;

    /// <summary>An empty face over that many points in all; <paramref name="anchors"/> is the number of hulls, or 0 for a cone.</summary>
    public Face(ref Run run, int anchors, long dimension, long points)
        : this(ref run, anchors, dimension, points, takesAll: !run.Arena.Grows)
    {
    }

    /// <summary>The same, with the memory for the most members at once, or else as they come.</summary>
    public Face(ref Run run, int anchors, long dimension, long points, bool takesAll)
    {
        (Anchors, Dimension, Most) = (anchors, dimension, Math.Min(points, dimension + anchors));
        Noise = Thresholds.Noise;
        Direction = run.TakeRow(dimension);
        Apex = anchors == 0 ? run.TakeRow(dimension) : default;
        _factors = new Factorisation(ref run, dimension);
        Reserve(ref run, takesAll ? Most : Math.Max(FirstSize / dimension, 4));
    }

    /// <summary>The length of the shortest point.</summary>
    public readonly double Norm => _factors.Norm;

    /// <summary>The shortest point is the origin, to rounding.</summary>
    public readonly bool Touches => !(Norm > 4 * Thresholds.Noise * Mass);

    /// <summary>Heights this close to a level are rounding error. A cone's level is exactly zero, however large its weights.</summary>
    public readonly double Band => Noise * (Anchors == 0 ? 1 : Mass) / 2;

    public static double Bytes(double most, double rowBytes) =>
        Factorisation.Bytes(most, rowBytes) + (2 * rowBytes) + (most * (rowBytes + 64)) + (8 * Arena.Alignment);

    [MethodImpl(AggressiveInlining)]
    public readonly Row Point(long member) => new(Members[member].Coordinates, Direction.Length);

    /// <summary>The height of one hull's members along the direction.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly double Level(int side) => Anchors == 0 ? 0 : Point(side).Dot(Direction);

    /// <summary>Lists a point without factorising it. <see cref="Rebuild"/> follows. Returns false if there is no room.</summary>
    public bool List(ref Run run, in Hull hull, long row, int side, double weight)
    {
        if (Count == _capacity && (Count == Most || !Reserve(ref run, 2 * Count)))
        {
            return false;
        }

        ref Member member = ref Members[Count];
        Row point = Point(Count++);
        hull.Read(row, point);
        (member.Id, member.Side, member.Weight, member.Length) = (hull.Id(row), side, weight, point.Norm());
        return true;
    }

    /// <summary>Adds a point that lies below the face and moves to the new shortest point; or refuses it as noise.</summary>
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
        if (_longestAnchor > Thresholds.StaleAnchor * Mass)
        {
            Rebuild(ref run);
        }

        return true;
    }

    /// <summary>Factorises the members afresh around the heaviest, drops dependent ones, and settles. Every hull needs a member.</summary>
    public void Rebuild(ref Run run)
    {
        _longestAnchor = 0;
        for (int side = 0; side < Anchors; side++)
        {
            long heaviest = Heaviest(side);
            (Members[side], Members[heaviest]) = (Members[heaviest], Members[side]);
            _longestAnchor = Math.Max(_longestAnchor, Members[side].Length);
        }

        _factors.Residual.SetSum(Anchors == 0 ? Apex : Point(0), Anchors == 0 ? Apex : Point(Anchors - 1), Anchors / 2);
        _factors.Reset();
        for (long member = Anchors; member < Count;)
        {
            if (!run.Cancelled && TryFactorise(member, mustDescend: false))
            {
                run.Charge(4 * member++ * Dimension);
            }
            else
            {
                Unlist(member);
            }
        }

        Settle();
    }

    /// <inheritdoc cref="Factorisation.SolveNormalEquations"/>
    public readonly double SolveNormalEquations(Row right, Row solution) => _factors.SolveNormalEquations(right, solution);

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

        _factors.Next.SetSum(Point(member), Point(Anchors == 0 ? member : Members[member].Side), Anchors == 0 ? 0 : -1);
        return _factors.TryAppend(Noise, mustDescend);
    }

    /// <summary>Wolfe's minor cycles: go towards the affine minimiser, and drop each member whose weight runs out on the way.</summary>
    private void Settle()
    {
        for (long leaving; (leaving = FindTargets(out double share)) >= 0;)
        {
            for (long i = 0; share > 0 && i < Count; i++)
            {
                Members[i].Weight += share * (_targets[i] - Members[i].Weight);
            }

            Drop(leaving);
        }

        double mass = Anchors == 0 ? 1 : 0;
        for (long i = 0; i < Count; i++)
        {
            Members[i].Weight = _targets[i];
            mass += _targets[i] * Members[i].Length;
        }

        Mass = mass;
        _factors.Clean();
        Direction.Set(_factors.Residual, Norm > 0 ? 1 / Norm : 0);
    }

    /// <summary>Solves for the affine minimiser's weights. Returns the member that reaches zero first on the way there, or -1.</summary>
    private readonly long FindTargets(out double share)
    {
        Cells<double> targets = _targets;
        Cells<Member> members = Members;
        _factors.Solve(targets.From(Anchors));
        double p = 1, q = 1;
        for (long i = Anchors; i < Count; i++)
        {
            double ofQ = targets[i] * members[i].Side;
            (p, q) = (p - (targets[i] - ofQ), q - ofQ);
        }

        for (int side = 0; side < Anchors; side++)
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
                (share, leaving) = ratio < share ? (ratio, i) : (share, leaving);
            }
        }

        return leaving;
    }

    /// <summary>Removes a member. An anchor first trades places with its hull's earliest edge, from which the later ones then start.</summary>
    private void Drop(long member)
    {
        if (member < Anchors)
        {
            long side = member;
            for (long i = Anchors; i < Count; i++)
            {
                if (Members[i].Side == side && member == side)
                {
                    member = i;
                }
                else if (Members[i].Side == side)
                {
                    _factors.Subtract(member - Anchors, i - Anchors);
                }
            }

            _factors.Shift(member - Anchors);
            (Members[side], Members[member]) = (Members[member], Members[side]);
            _longestAnchor = Math.Max(_longestAnchor, Members[side].Length);
        }

        _factors.Remove(member - Anchors);
        Unlist(member);
    }

    /// <summary>Closes the gap in the list; the member's storage goes to the end for reuse.</summary>
    private void Unlist(long member)
    {
        Cells<Member> members = Members;
        Member spare = members[member];
        for (long end = --Count; member < end; member++)
        {
            members[member] = members[member + 1];
        }

        members[member] = spare;
    }

    private bool Reserve(ref Run run, long capacity)
    {
        capacity = Math.Min(capacity, Most);
        Rows points = run.TakeRows(capacity, Dimension);
        Cells<Member> members = run.Take<Member>(capacity);
        Cells<double> targets = run.Take<double>(capacity);
        _factors.Reserve(ref run, capacity);
        if (run.Failed)
        {
            return false;
        }

        for (long i = 0; i < Count; i++)
        {
            members[i] = Members[i];
            points[i].Set(Point(i));
        }

        for (long i = 0; i < capacity; i++)
        {
            members[i].Coordinates = points[i].Cells;
        }

        (Members, _targets, _capacity) = (members, targets, capacity);
        return true;
    }
}
