namespace MinNorm.Verifiers;

/// <summary>An unevaluated sum of two doubles: about 31 digits. Only the verifier computes with it.</summary>
internal readonly record struct DoubleDouble(double High, double Low = 0)
{
    public static DoubleDouble operator +(DoubleDouble a, DoubleDouble b)
    {
        double sum = a.High + b.High;
        double taken = sum - a.High;
        return Normalise(sum, (a.High - (sum - taken)) + (b.High - taken) + a.Low + b.Low);
    }

    public static DoubleDouble operator *(DoubleDouble a, double b)
    {
        double product = a.High * b;
        return Normalise(product, Math.FusedMultiplyAdd(a.High, b, -product) + (a.Low * b));
    }

    public static DoubleDouble operator /(DoubleDouble a, DoubleDouble b)
    {
        double quotient = a.High / b.High;
        return Normalise(quotient, (a + (b * -quotient)).High / b.High);
    }

    public bool IsBelow(DoubleDouble other) => High < other.High || (High == other.High && Low < other.Low);

    private static DoubleDouble Normalise(double high, double low)
    {
        double sum = high + low;
        double taken = sum - high;
        return new DoubleDouble(sum, (high - (sum - taken)) + (low - taken));
    }
}
