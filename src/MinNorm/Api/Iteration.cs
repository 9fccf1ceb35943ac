namespace MinNorm;

/// <summary>
/// One iteration of the recursive method, or of the default method on an oracle. Its errors refer to the problem of its own call: at depth 1 the whole one.
/// </summary>
public sealed class Iteration
{
    private readonly Iterate _at;

    internal Iteration(in Iterate at)
    {
        _at = at;
        X = at.X.Span(at.Dimension).ToArray();
        Y = at.Y.Exists ? at.Y.Span(at.Dimension).ToArray() : null;
    }

    /// <summary>The point that the iteration began with.</summary>
    public double[] X { get; }

    /// <summary>The face's minimum-norm point; null after a stop in Step 1.</summary>
    public double[]? Y { get; }

    /// <summary>1 for the outermost call.</summary>
    public int Depth => _at.Depth;

    /// <summary>The step that ended the iteration: 1 or 3 if the call stops, otherwise 4. Default method: 0.</summary>
    public int Step => _at.Step;

    /// <summary>The points in this call's sets. Default method: the oracle's calls.</summary>
    public long SetSize => _at.SetSize;

    /// <summary>The points in Step 2's face; 0 after a stop in Step 1.</summary>
    public long FaceSize => _at.FaceSize;

    /// <summary>The least x · p.</summary>
    public double Alpha => _at.Alpha;

    /// <summary>The least y · p; NaN without y.</summary>
    public double Beta => _at.Beta;

    /// <summary>λ, the share of the way from x to y that Step 4 goes; NaN if the call stops.</summary>
    public double StepSize => _at.StepSize;

    /// <summary>Lemmas 3.3 and 3.4: at least the distance from x to the answer.</summary>
    public double XError => _at.XError;

    /// <summary>The same for y; infinite without y, as are the other errors of y.</summary>
    public double YError => _at.YError;

    /// <summary>Lemma 3.5: at least the excess of the norm of x over the distance.</summary>
    public double XNormError => _at.XNormError;

    /// <summary>The same for y.</summary>
    public double YNormError => _at.YNormError;

    /// <summary>Lemma 3.5: at least that excess divided by the distance; infinite unless α is positive.</summary>
    public double XRelativeError => _at.XRelativeError;

    /// <summary>The same for y and β.</summary>
    public double YRelativeError => _at.YRelativeError;

    /// <summary>
    /// Theorem 3.8: at least the distance from x to the answer, from the step that led to x; infinite at first.
    /// </summary>
    public double StepError => _at.StepError;
}
