using MinNorm.Methods.Pivoting;

namespace MinNorm.Problems.Cones;

/// <summary>
/// Guesses a query's weights from the rays' products, which all queries share: ray by ray for a few, and by block
/// pivoting for many. It gives up on rays that the products cannot tell apart.
/// </summary>
internal struct ConeGuess
{
    private const int MostCorrections = 2;

    private readonly bool _isGreedy;
    private readonly Rays _rays;
    private readonly Matrix<double> _products;

    /// <summary>Each thread's own.</summary>
    private GreedyFace _greedy;
    private PivotedRays _pivoted;
    private Row _changes;

    public ConeGuess(ref Run run, in Rays rays, ConeMethod method)
    {
        _isGreedy = method == ConeMethod.Greedy;
        _rays = rays;
        _products = new Matrix<double>(ref run, rays.Count, rays.Count);
        GramBuilder<double> builder = new(ref run, new Stack(rays.View), default, _products, rays.Count);
        double constant = 0;
        if (!run.Stopped)
        {
            builder.Extend(ref run, 0, rays.Count, ref constant);
        }
    }

    public readonly bool Exists => _rays.Count > 0;

    public static double Bytes(long count, long dimension, int workers) =>
        Matrix<double>.Bytes(count, count)
        + GramBuilder<double>.Bytes(count, dimension + Lanes.Widest, workers)
        + (workers * GreedyFace.Bytes(Math.Min(count, GreedyFace.MostRays)))
        + (workers * (Pivoting<double>.Bytes(count, dimension) + (8.0 * count) + (4 * Arena.Alignment)));

    /// <summary>Gives this copy the memory of one thread.</summary>
    public void TakeScratch(ref Run run)
    {
        _changes = _isGreedy ? run.TakeRow(_rays.Count) : default;
        _greedy = _isGreedy ? new GreedyFace(ref run, _products, _rays.Count, _rays.Dimension) : default;
        _pivoted = _isGreedy ? default : new PivotedRays(ref run, _rays, _products);
    }

    /// <summary>Returns whether the certificate holds weights that are right to rounding.</summary>
    public bool TrySolve(ref Run run, ref ConeCertificate answer)
    {
        _rays.Measure(answer.Query, answer.Heights);
        answer.Heights.Set(answer.Heights, -1);
        return _isGreedy ? TryGreedily(ref run, ref answer) : _pivoted.TrySolve(ref run, ref answer);
    }

    private bool TryGreedily(ref Run run, ref ConeCertificate answer)
    {
        if (!_greedy.TrySolve(answer.Heights, answer.Members, answer.Weights))
        {
            return false;
        }

        answer.Count = _greedy.Count;
        answer.Combine();
        answer.EvaluateResidual(ref run);
        for (int corrections = 0; corrections < MostCorrections && !answer.IsRightToRounding; corrections++)
        {
            _greedy.Level(answer.Heights, _changes);
            answer.Correct(_changes);
            answer.EvaluateResidual(ref run);
        }

        return answer.IsRightToRounding;
    }
}
