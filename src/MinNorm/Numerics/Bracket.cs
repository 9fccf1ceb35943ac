namespace MinNorm.Numerics;

/// <summary>
/// Finds where a rising function crosses zero, by the secant method within the interval that its values have left.
/// </summary>
internal struct Bracket(double low, double high)
{
    private double _last = double.NaN;
    private double _lastValue = double.NaN;

    /// <summary>
    /// Takes a value, and gives the next place to try: the secant's root, the guess if there is no secant yet, or else
    /// the middle.
    /// </summary>
    public double Next(double place, double value, double guess)
    {
        (low, high) = value < 0 ? (place, high) : (low, place);
        double root = double.IsFinite(value - _lastValue)
            ? place - (value * (place - _last) / (value - _lastValue))
            : guess;
        (_last, _lastValue) = (place, value);
        return root >= low && root <= high ? root : (low + high) / 2;
    }
}
