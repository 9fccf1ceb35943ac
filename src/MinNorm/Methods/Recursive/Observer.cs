using MinNorm.Methods.Wolfe;

namespace MinNorm.Methods.Recursive;

/// <summary>The scalars of a call's current iteration.</summary>
internal struct Trace(int depth, Row start)
{
    public readonly int Depth = depth;
    public double XSquare;
    public double YSquare = double.PositiveInfinity;
    public double Alpha;
    public double Beta;
    public double StepSize;

    /// <summary>
    /// y is shorter than the one before. Lemma 2.6 says so, which makes a failure the sign that rounding has taken
    /// over.
    /// </summary>
    public bool YHasFallen;

    /// <summary>1 − λ of the step that led to x, and the product of x with its predecessor.</summary>
    public double Remainder = double.NaN;
    public double Overlap;

    private readonly double _zeroSquare = start.Dot(start) * Thresholds.Negligible * Thresholds.Negligible;

    /// <summary>The origin is in the hull: x is what rounding leaves of the start.</summary>
    public readonly bool XIsZero => XSquare <= _zeroSquare;

    public void SetX(Row x, double alpha) => (XSquare, Alpha) = (x.Dot(x), alpha);

    public void SetY(Row y, double beta)
    {
        double square = y.Dot(y);
        YHasFallen = square < YSquare;
        YSquare = square;
        Beta = beta;
    }

    public void Moved(double overlap) => (Remainder, Overlap) = (1 - StepSize, overlap);
}

/// <summary>
/// Gives the caller's callback an iteration in the caller's units, with the error bounds of the paper's section 3.
/// </summary>
internal readonly struct Observer
{
    /// <summary>
    /// Squared length over squared scale, 2^-44, that the recursive method's reported errors allow for rounding.
    /// </summary>
    private const double IterateRounding = 1.0 / (1L << 44);

    private readonly Row _x;
    private readonly Row _y;

    public Observer(ref Run run, long dimension)
    {
        _x = run.TakeRow(dimension);
        _y = run.TakeRow(dimension);
    }

    public void Report(ref Run run, in Trace trace, in Call call, in Call face, int step, in SeparatingPlane plane)
    {
        double length = 1 / plane.Unit;
        double allowance = Allowance(plane);
        bool hasY = step > 1;
        _x.Set(call.X, length);
        _y.Set(hasY ? face.X : call.X, length);
        Iterate iterate = new()
        {
            Size = (nuint)Unsafe.SizeOf<Iterate>(),
            Depth = trace.Depth,
            Step = step,
            Dimension = plane.Dimension,
            SetSize = call.Size,
            FaceSize = hasY ? face.Size : 0,
            X = _x.Start,
            Y = hasY ? _y.Start : default,
            Alpha = trace.Alpha * length * length,
            Beta = hasY ? trace.Beta * length * length : double.NaN,
            StepSize = step == 4 ? trace.StepSize : double.NaN,

            // Theorem 3.8: ‖x_k − x*‖² ≤ 2 (1 − λ_k) (x_{k−1} · x_k − α_{k+1}).
            StepError = double.IsNaN(trace.Remainder)
                ? double.PositiveInfinity
                : Math.Sqrt(Math.Max(2 * trace.Remainder * (trace.Overlap - trace.Alpha), 0) + allowance) * length,
        };
        (iterate.XError, iterate.XNormError, iterate.XRelativeError) = Errors(
            trace.XSquare,
            trace.Alpha - allowance,
            length
        );
        (iterate.YError, iterate.YNormError, iterate.YRelativeError) = hasY
            ? Errors(trace.YSquare, trace.Beta - allowance, length)
            : Unknown;
        Show(ref run, iterate);
    }

    /// <summary>A step of the default method, which has a point and its lowest height but no y.</summary>
    public static void ReportFace(ref Run run, in Face face, double lowest, in SeparatingPlane plane, Row spare)
    {
        double length = 1 / plane.Unit;
        spare.Set(face.Direction, face.Norm * length);
        Iterate iterate = new()
        {
            Size = (nuint)Unsafe.SizeOf<Iterate>(),
            Depth = 1,
            Dimension = plane.Dimension,
            SetSize = run.Passes,
            FaceSize = face.Count,
            X = spare.Start,
            Alpha = lowest * length * face.Norm * length,
            Beta = double.NaN,
            StepSize = double.NaN,
            StepError = double.PositiveInfinity,
        };
        (iterate.XError, iterate.XNormError, iterate.XRelativeError) = Errors(
            face.Norm * face.Norm,
            (lowest * face.Norm) - Allowance(plane),
            length
        );
        (iterate.YError, iterate.YNormError, iterate.YRelativeError) = Unknown;
        Show(ref run, iterate);
    }

    private static (double Point, double Norm, double Relative) Unknown =>
        (double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity);

    private static double Allowance(in SeparatingPlane plane) =>
        (IterateRounding * plane.Scale * plane.Scale) + (4 * plane.HeightError * plane.Scale);

    private static void Show(ref Run run, in Iterate iterate)
    {
        if (run.Callbacks.StopsAt(run.Options, iterate))
        {
            run.Interrupt(Status.Cancelled);
        }
    }

    /// <summary>Lemmas 3.3 to 3.5 with δ = ‖v‖² − min v · p.</summary>
    private static (double Point, double Norm, double Relative) Errors(double square, double lowest, double length)
    {
        double delta = Math.Max(square - lowest, 0);
        double norm = Math.Sqrt(square);
        double root = Math.Sqrt(delta);
        double excess = norm > 0 ? Math.Min(Math.Min(root, norm), delta / norm) : 0;
        return (
            root * length,
            excess * length,
            lowest > 0 ? Math.Min(norm * root, delta) / lowest : double.PositiveInfinity
        );
    }
}
