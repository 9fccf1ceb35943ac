namespace MinNorm.Methods.Pivoting;

/// <summary>
/// What one pass of a <see cref="Combination"/> proves. Levels and the band are products with the point.
/// </summary>
internal struct Measurement
{
    public Two<double> Level;
    public Two<double> Lowest;

    /// <summary>The most by which a row lies below its level, or a weighted one above it, as a length.</summary>
    public readonly double Error;

    /// <summary>Products this close to a level are rounding error.</summary>
    public readonly double Band;

    /// <summary>All numbers are finite, at a scale that needs no other unit.</summary>
    public readonly bool IsSafe;

    private readonly HullBounds _bounds;
    private readonly double _unit;
    private readonly double _norm;
    private readonly double _mass;
    private readonly double _tolerance;

    public Measurement(in Options options, in Stack stack, in Combination combination)
    {
        int sides = stack.Sides;
        double greatestSquare = 0;
        double rounding = 0;
        double spread = 0;
        for (int side = 0; side < sides; side++)
        {
            Tally tally = new(stack, combination, side);
            Level[side] = tally.Level;
            Lowest[side] = tally.Lowest;
            spread += tally.Highest - tally.Lowest;
            greatestSquare = Math.Max(greatestSquare, tally.GreatestSquare);
            _mass += tally.Mass;
            rounding += (Thresholds.Sum(tally.Count + 4) + tally.Imbalance) * tally.Mass;
        }

        double scale = Math.Sqrt(greatestSquare);
        _unit = stack.Unit;
        _norm = Math.Sqrt(combination.Square);
        _tolerance = Thresholds.Tolerance(options, stack.Dimension);
        double height = _norm > 0 ? (Lowest[0] + Lowest[1]) / _norm : 0;
        double floor = height - (Thresholds.Sum(combination.Terms) * scale * sides);
        _bounds = new HullBounds(_norm, rounding, floor, _mass, scale, combination.Terms, _tolerance);
        Error = _norm > 0 ? spread / _norm : 0;
        Band = 4 * Thresholds.Noise * _mass * _norm;
        IsSafe = Thresholds.IsSafe(scale) && double.IsFinite(Error);
    }

    /// <summary>
    /// Whether to stop here. By default that needs an error of the support's own rounding, or within the tolerance of
    /// the support's size if it has stalled, and no doubt whether the hulls touch.
    /// </summary>
    public readonly bool Concludes(in Options options, bool hasStalled, out Status status)
    {
        status = _bounds.Judge(options, _unit, Status.PrecisionLimit);
        if (status != Status.Optimal || options.Tol > 0 || _bounds.Touches)
        {
            return status != Status.PrecisionLimit;
        }

        return Error <= (hasStalled ? _tolerance : Thresholds.Negligible) * _mass && Error <= _norm / 2;
    }

    /// <summary>Writes the numbers, and mends the vectors that the pass wrote with a guess of the length.</summary>
    public readonly void Publish(in Stack stack, double directionFactor, ref Result result)
    {
        _bounds.Publish(ref result, 1 / _unit);
        result.Offset = _bounds.Touches ? 0 : (Level[0] - Level[1]) / (2 * _norm) / _unit;
        result.Hint = default;
        double factor = 1 / (_norm * directionFactor);
        if (_bounds.Touches)
        {
            result.Point.Fill(0, stack.Dimension, 0);
            result.Direction.Fill(0, stack.Dimension, 0);
        }
        else if (result.Direction.Exists && Math.Abs(factor - 1) > Thresholds.Sum(stack.Dimension / 2))
        {
            for (long j = 0; j < stack.Dimension; j++)
            {
                result.Direction[j] *= factor;
            }
        }
    }

    /// <summary>The sums over one side's rows.</summary>
    private readonly struct Tally
    {
        public readonly double Level;
        public readonly double Lowest = double.PositiveInfinity;

        /// <summary>The greatest product of a row that has weight.</summary>
        public readonly double Highest = double.NegativeInfinity;
        public readonly double GreatestSquare;
        public readonly double Mass;
        public readonly long Count;

        /// <summary>How far the weights are from summing to one; infinite if one is negative.</summary>
        public readonly double Imbalance;

        public Tally(in Stack stack, in Combination combination, int side)
        {
            long first = side == 0 ? 0 : stack.P.Count;
            long end = side == 0 ? stack.P.Count : stack.Count;
            double rest = 1;
            double lost = 0;
            for (long row = first; row < end; row++)
            {
                double product = combination.Product(row);
                double main = combination.Weights[side][row - first];
                double correction = combination.Corrections[side][row - first];
                double weight = main + correction;
                Lowest = Math.Min(Lowest, product);
                GreatestSquare = Math.Max(GreatestSquare, combination.SquaredLength(row));
                if (main != 0 || correction != 0)
                {
                    double next = rest - weight;
                    lost += weight > 0 ? rest - next - weight : double.PositiveInfinity;
                    rest = next;
                    Level += weight * product;
                    Highest = Math.Max(Highest, product);
                    Mass += (main + Math.Abs(correction)) * Math.Sqrt(combination.SquaredLength(row));
                    Count++;
                }
            }

            Imbalance = Math.Abs(rest + lost);
        }
    }
}
