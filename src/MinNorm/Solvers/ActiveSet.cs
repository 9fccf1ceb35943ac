namespace MinNorm;

/// <summary>The general solver: Wolfe's steps on the shortlists, which passes over the larger sets refill until nothing lies below the face.</summary>
internal struct ActiveSet
{
    /// <summary>A shortlist is stale once its worst violation is this share of the one that it was filled with.</summary>
    private const double Stale = 0.25;

    public Face Face;
    public Proof Proof;
    public Two<Ladder> Ladders;
    private Wolfe _wolfe;
    private Cells<double> _squares;
    private int _depth;

    public readonly int Sides => Face.Anchors;

    /// <summary>Takes the memory for one hull or two. The solver must be zero before.</summary>
    public void Plan(ref Run run, in Points p, in Points q, int sides)
    {
        Ladders[0].Plan(ref run, p, 1);
        if (sides == 2)
        {
            Ladders[1].Plan(ref run, q, -1);
        }

        _depth = Math.Max(Ladders[0].Depth, Ladders[1].Depth);
        _squares = run.Take<double>(_depth > 0 ? Sweep.Block : Lanes.Pad(Math.Max(p.Count, sides == 2 ? q.Count : 0)));
        Face = new Face(ref run, sides, p.Dimension, p.Count + (sides == 2 ? q.Count : 0));
        Proof = new Proof(ref run, p.Dimension);
    }

    /// <summary>Checks every number the slow way, and picks the unit that brings the input to a safe scale.</summary>
    public void Rescale(ref Run run)
    {
        double magnitude = 0;
        for (int side = 0; side < Sides; side++)
        {
            magnitude = Math.Max(magnitude, Survey.PosedMagnitude(ref run, Ladders[side].Data.View, side, Sides));
        }

        Proof.Restart(Thresholds.UnitFor(magnitude));
        Ladders[0].Data.Factor = Proof.Unit;
        Ladders[1].Data.Factor = -Proof.Unit;
    }

    /// <summary>Makes a first face from the warm start's rows, and else from the shortest sampled point of each hull.</summary>
    public void Start(ref Run run, Cells<Result> warm)
    {
        Face.Count = 0;
        Face.Noise = Thresholds.Noise;
        Face.Direction.Clear();
        _wolfe.Restart();
        bool cold = false;
        for (int side = 0; side < Sides; side++)
        {
            ref Ladder ladder = ref Ladders[side];
            long listed = Face.Count;
            if (warm.Exists)
            {
                ListWarm(ref run, warm[0].Side(side), side);
            }

            cold |= Face.Count == listed;
            ladder.Sample();
            ref Hull last = ref ladder.Last;
            last.Square(Face.Direction, _squares);
            if (ladder.Depth == 0)
            {
                Proof.Survey(last.View, Values.Greatest(_squares, last.Count));
            }

            if (Face.Count == listed)
            {
                Values.Pad(_squares, last.Count, double.PositiveInfinity);
                Values.Least(_squares, last.Count, out long shortest);
                Face.List(ref run, last, shortest, side, 1);
            }
        }

        if (run.Failed)
        {
            return;
        }

        Face.Rebuild(ref run);
        Proof.IsSurveyed = _depth == 0;
        run.Passes += _depth == 0 ? 1 : 0;
        if (cold && _depth > 0 && run.Options.Method == Method.Auto)
        {
            Descend(ref run, 1, 0);
        }
    }

    /// <summary>Solves the whole problem from the present face, and leaves the best lower bound in the proof.</summary>
    public void Solve(ref Run run)
    {
        ref Hull p = ref Ladders[0].Data, q = ref Ladders[1].Data;
        while (!(Proof.IsSurveyed && (Face.Touches || !Proof.IsSafe)) && !run.Cancelled && !run.Failed)
        {
            double violation = 0;
            double lowest = _depth == 0 ? _wolfe.Price(ref run, Face, ref p, ref q) : Pass(ref run, 0, out violation);
            if (_depth > 0 && run.Cancelled)
            {
                return;
            }

            run.Passes++;
            Proof.IsSurveyed = true;
            Proof.Note(Face.Direction, lowest);
            if (!Proof.IsSafe || Face.Touches || Proof.Suffices(run.Options, Face.Norm)
                || !(_depth == 0 ? _wolfe.Step(ref run, ref Face, ref p, ref q, 0) : Refill(ref run, 0, violation)))
            {
                return;
            }
        }
    }

    /// <summary>A pass that only surveys the data.</summary>
    public void EnsureSurveyed(ref Run run)
    {
        if (!Proof.IsSurveyed)
        {
            Pass(ref run, 0, out _);
            run.Passes++;
            Proof.IsSurveyed = !run.Cancelled;
        }
    }

    /// <summary>Solves the working sets from one tier down.</summary>
    private void Descend(ref Run run, int tier, double enough)
    {
        if (tier == _depth)
        {
            _wolfe.Solve(ref run, ref Face, ref Ladders[0].Last, ref Ladders[1].Last, enough);
            return;
        }

        for (bool moved = true; moved && !Face.Touches && !run.Stopped;)
        {
            Pass(ref run, tier, out double violation);
            moved = !run.Cancelled && Refill(ref run, tier, violation);
        }
    }

    /// <summary>Measures a tier. Returns its least height, and how far its worst point lies below the face.</summary>
    private double Pass(ref Run run, int tier, out double violation)
    {
        double sum = violation = 0;
        for (int side = 0; side < Sides; side++)
        {
            ref Ladder ladder = ref Ladders[side];
            bool surveys = tier == 0 && !Proof.IsSurveyed && ladder.Depth > 0;
            double level = Face.Level(side), lowest = ladder.Lowest(ref run, Rung(ladder, tier), Face, level, surveys);
            if (surveys && !run.Cancelled)
            {
                Proof.Survey(ladder.Data.View, ladder.GreatestSquare);
            }

            sum += lowest;
            violation = Math.Max(violation, level - lowest);
        }

        return sum;
    }

    /// <summary>Hands a tier's lowest points down and solves there. Returns whether the face moved.</summary>
    private bool Refill(ref Run run, int tier, double violation)
    {
        long before = _wolfe.Insertions;
        if (violation > Face.Band && !run.Stopped)
        {
            for (int side = 0; side < Sides; side++)
            {
                Ladders[side].Refill(Rung(Ladders[side], tier));
            }

            Descend(ref run, tier + 1, Stale * violation);
        }

        return _wolfe.Insertions > before;
    }

    /// <summary>Ladders are aligned at their last rungs; a shorter one shows its data on the tiers above.</summary>
    private readonly int Rung(in Ladder ladder, int tier) => Math.Max(0, tier - _depth + ladder.Depth);

    /// <summary>Lists the rows of a warm start that exist, leaving room for the other hull.</summary>
    private void ListWarm(ref Run run, in Support support, int side)
    {
        ref Hull data = ref Ladders[side].Data;
        long count = support.Indices.Exists ? Math.Min(support.Count, support.Capacity) : 0;
        for (long i = 0; i < count && Face.Count + Sides - side <= Face.Most; i++)
        {
            if ((ulong)support.Indices[i] < (ulong)data.Count)
            {
                Face.List(ref run, data, support.Indices[i], side, 1.0 / count);
            }
        }
    }
}
