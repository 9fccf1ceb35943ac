namespace MinNorm.Core;

/// <summary>
/// One iteration of the recursive method, or of the default method on an oracle. Its errors refer to the problem of its own call: at depth 1 the whole one.
/// </summary>
internal struct Iterate
{
    /// <summary>The size of this struct as the library was compiled.</summary>
    public nuint Size;

    /// <summary>1 for the outermost call.</summary>
    public int Depth;

    /// <summary>The step that ended the iteration: 1 or 3 if the call stops, otherwise 4. Default method: 0.</summary>
    public int Step;

    /// <summary>The length of x and y.</summary>
    public long Dimension;

    /// <summary>The points in this call's sets. Default method: the oracle's calls.</summary>
    public long SetSize;

    /// <summary>The points in Step 2's face; 0 after a stop in Step 1.</summary>
    public long FaceSize;

    /// <summary>The point that the iteration began with. Valid during the callback.</summary>
    [ReadOnly]
    public Ptr<double> X;

    /// <summary>The face's minimum-norm point; NULL after a stop in Step 1.</summary>
    [ReadOnly]
    public Ptr<double> Y;

    /// <summary>The least x . p.</summary>
    public double Alpha;

    /// <summary>The least y . p; NaN without y.</summary>
    public double Beta;

    /// <summary>Lambda, the share of the way from x to y that Step 4 goes; NaN if the call stops.</summary>
    public double StepSize;

    /// <summary>Lemmas 3.3 and 3.4: at least the distance from x to the answer.</summary>
    public double XError;

    /// <summary>The same for y; infinite without y, as are the other errors of y.</summary>
    public double YError;

    /// <summary>Lemma 3.5: at least the excess of the norm of x over the distance.</summary>
    public double XNormError;

    /// <summary>The same for y.</summary>
    public double YNormError;

    /// <summary>Lemma 3.5: at least that excess divided by the distance; infinite unless alpha is positive.</summary>
    public double XRelativeError;

    /// <summary>The same for y and beta.</summary>
    public double YRelativeError;

    /// <summary>
    /// Theorem 3.8: at least the distance from x to the answer, from the step that led to x; infinite at first.
    /// </summary>
    public double StepError;
}
