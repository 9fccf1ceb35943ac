namespace MinNorm.Numerics;

/// <summary>A number of about 31 digits: a double, and what rounding took from it.</summary>
internal readonly struct Compensated(double high, double low)
{
    public readonly double High = high;
    public readonly double Low = low;

    public static implicit operator Compensated(double value) => new(value, 0);

    public static Compensated operator -(Compensated a) => new(-a.High, -a.Low);

    public static Compensated operator +(Compensated a, Compensated b)
    {
        Compensated highs = Sum(a.High, b.High);
        return Sum(highs.High, highs.Low + (a.Low + b.Low));
    }

    public static Compensated operator -(Compensated a, Compensated b) => a + -b;

    public static Compensated operator *(Compensated a, Compensated b)
    {
        double product = a.High * b.High;
        double lost = Math.FusedMultiplyAdd(a.High, b.High, -product);
        return Sum(product, lost + ((a.High * b.Low) + (a.Low * b.High)));
    }

    public static Compensated operator /(Compensated a, Compensated b)
    {
        double quotient = a.High / b.High;
        return Sum(quotient, (a - (b * quotient)).High / b.High);
    }

    /// <summary>The exact sum of two doubles.</summary>
    public static Compensated Sum(double a, double b)
    {
        double sum = a + b;
        double taken = sum - a;
        return new Compensated(sum, (a - (sum - taken)) + (b - taken));
    }

    /// <summary>The square root, by one step of Newton's method from that of the high part.</summary>
    public Compensated Root()
    {
        Compensated guess = Math.Sqrt(High);
        return High > 0 ? Sum(guess.High, (this - (guess * guess)).High / (2 * guess.High)) : default;
    }
}
