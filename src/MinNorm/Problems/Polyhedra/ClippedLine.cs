namespace MinNorm.Problems.Polyhedra;

/// <summary>
/// The point z = Aᵀy, whose clipping to the bounds is x, and the line along which a change of y moves it. All are
/// measured from the target, in the constraints' unit.
/// </summary>
internal readonly unsafe struct ClippedLine(ref Run run, long dimension)
{
    private const int MostTrials = 40;

    /// <summary>
    /// The share of the first slope that a whole step must gain, and that may be left at the end of a shorter one.
    /// </summary>
    private const double LeastGain = 0.1;
    private const double Flat = 1.0 / 1024;

    public readonly Row Lower = run.TakeRow(dimension);
    public readonly Row Upper = run.TakeRow(dimension);
    public readonly Row Unclipped = run.TakeRow(dimension);
    public readonly Row Direction = run.TakeRow(dimension);

    /// <summary>One bit for each coordinate that is free, and for each that was free when it was last listed.</summary>
    private readonly Ptr<ulong> _free = run.Take<ulong>(Words(dimension));
    private readonly Ptr<ulong> _listed = run.Take<ulong>(Words(dimension));

    [MethodImpl(AggressiveInlining)]
    public bool IsFree(long j) => ((_free[j >> 6] >> (int)j) & 1) != 0;

    public long CountHeld()
    {
        long held = dimension;
        for (long word = 0; word < Words(dimension); word++)
        {
            held -= BitOperations.PopCount(_free[word]);
        }

        return held;
    }

    public void ForgetListed() => _listed.Fill(0, Words(dimension), 0);

    /// <summary>
    /// Lists the coordinates of a range, counted from its first, that have become free since the last list; or else
    /// those that have become held. Returns how many. The range starts with a word of bits.
    /// </summary>
    public int ListChanged(long first, long count, bool areFree, Ptr<int> places)
    {
        int length = 0;
        for (int j = 0; j < count; j += 64)
        {
            (ulong free, long word) = (_free[(first + j) >> 6], (first + j) >> 6);
            ulong changed = areFree ? free & ~_listed[word] : _listed[word] & ~free;
            _listed[word] ^= changed;
            for (; changed != 0; changed &= changed - 1)
            {
                places[length++] = j + BitOperations.TrailingZeroCount(changed);
            }
        }

        return length;
    }

    /// <summary>Finds the free coordinates of z.</summary>
    public void MarkFree()
    {
        for (long word = 0; word < Words(dimension); word++)
        {
            ulong marks = 0;
            for (long j = 64 * word; j < Math.Min(64 * (word + 1), Unclipped.Length); j += Lanes.Width)
            {
                marks |= FreeMarks(j, Unclipped.At(j)) << (int)j;
            }

            _free[word] = marks;
        }
    }

    /// <summary>
    /// Goes a share of the way along the direction. Returns how many coordinates that frees or holds, over those that
    /// are then free.
    /// </summary>
    public double Move(double share)
    {
        Unclipped.Add(Direction, share);
        MarkFree();
        long changed = 0;
        for (long word = 0; word < Words(dimension); word++)
        {
            changed += BitOperations.PopCount(_free[word] ^ _listed[word]);
        }

        return (double)changed / Math.Max(dimension - CountHeld(), 1);
    }

    /// <summary>Writes x from one coordinate on.</summary>
    public void Clip(long first, Row point)
    {
        for (long j = 0; j < point.Length; j += Lanes.Width)
        {
            Clip(first + j, Unclipped.At(first + j)).Store(point.Data + j);
        }
    }

    /// <summary>
    /// How far to go along the direction, up to one. The dual function is concave and piecewise quadratic, and starts
    /// with the given slope.
    /// </summary>
    public double Search(ref Run run, double slope)
    {
        Probe probe = At(1);
        double low = 0;
        double high = 1;
        double share = 1;
        bool isEnough = probe.Loss <= (1 - LeastGain) * slope || probe.Fall <= slope;
        for (int trial = 0; trial < MostTrials && !isEnough && !run.Cancelled; trial++)
        {
            // Newton's method, or where that leaves the bracket a halving: of the exponent, if the ends are far apart.
            double guess = share + ((slope - probe.Fall) / probe.Curvature);
            share =
                guess > low && guess < high ? guess
                : low == 0 ? high * Math.Min(slope / probe.Fall, 0.25)
                : high > 4 * low ? Math.Sqrt(low * high)
                : (low + high) / 2;
            probe = At(share);
            low = probe.Fall < slope ? share : low;
            high = probe.Fall < slope ? high : share;
            isEnough = Math.Abs(slope - probe.Fall) <= Flat * slope;
            run.Charge(4 * Direction.Length);
        }

        return isEnough || low == 0 ? share : low;
    }

    /// <summary>
    /// The most that the direction's product with a point within the bounds can be, over the coordinates that are
    /// bounded along it; and its length on the others.
    /// </summary>
    public double Reach(out double unbounded)
    {
        Lane reach = default;
        Lane square = default;
        for (long j = 0; j < Direction.Length; j += Lanes.Width)
        {
            Lane along = Direction.At(j);
            Lane end = Lanes.Select(Vector.GreaterThan<double>(along, default), Upper.At(j), Lower.At(j));
            Lane isBounded = Vector.LessThan<double>(Vector.Abs(end), new Lane(double.PositiveInfinity));
            reach = Lanes.MulAdd(along, end & isBounded, reach);
            square += Vector.AndNot(along * along, isBounded);
        }

        unbounded = Math.Sqrt(Lanes.Sum(square));
        return Lanes.Sum(reach);
    }

    private static long Words(long bits) => (bits + 63) >> 6;

    [MethodImpl(AggressiveInlining)]
    private Lane Clip(long j, Lane unclipped) =>
        Vector.MinNative(Vector.MaxNative(unclipped, Lower.At(j)), Upper.At(j));

    [MethodImpl(AggressiveInlining)]
    private ulong FreeMarks(long j, Lane unclipped) =>
        Lanes.Below(Lower.At(j), Upper.At(j))
        & ~(Lanes.Below(unclipped, Lower.At(j)) | Lanes.Below(Upper.At(j), unclipped));

    private Probe At(double share)
    {
        Lane fall = default;
        Lane curvature = default;
        Lane loss = default;
        for (long j = 0; j < Direction.Length; j += Lanes.Width)
        {
            Lane along = Direction.At(j);
            Lane moved = Lanes.MulAdd(along, new Lane(share), Unclipped.At(j));
            Lane before = Clip(j, Unclipped.At(j));
            Lane after = Clip(j, moved);
            Lane shift = after - before;
            fall = Lanes.MulAdd(along, shift, fall);
            curvature += (along * along) & Vector.Equals<double>(moved, after);
            loss = Lanes.MulAdd(shift, moved - after + (shift * 0.5), loss);
        }

        return new Probe(Lanes.Sum(fall), Lanes.Sum(curvature), Lanes.Sum(loss));
    }

    /// <summary>
    /// By how much the slope has fallen, how fast it falls there, and what the function has lost against its tangent.
    /// </summary>
    private readonly record struct Probe(double Fall, double Curvature, double Loss);
}
