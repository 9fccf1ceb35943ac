namespace MinNorm;

/// <summary>
/// A <see cref="ReusableSolver"/>'s latest batch, which its next one overwrites: one entry, or one packed row, per item.
/// A failed item's numbers are NaN.
/// </summary>
public sealed class BatchSolutionView
{
    private PinnedBlock _block = new();
    private Batch _batch;
    private long[] _pairs = [];
    private bool _hasPairs;

    internal BatchSolutionView() { }

    /// <inheritdoc cref="BatchSolution.Dimension"/>
    public int Dimension => (int)_batch.VectorCapacity;

    /// <inheritdoc cref="BatchSolution.SupportLength"/>
    public int SupportLength => (int)_batch.SupportCapacity;

    /// <inheritdoc cref="BatchSolution.Message"/>
    public string Message => Invocation.Text(_batch.Message);

    /// <inheritdoc cref="BatchSolution.Statuses"/>
    public ReadOnlySpan<Status> Statuses => _block.View(_batch.Statuses, _batch.Capacity);

    /// <inheritdoc cref="BatchSolution.Distances"/>
    public ReadOnlySpan<double> Distances => _block.View(_batch.Distances, _batch.Capacity);

    /// <inheritdoc cref="BatchSolution.Times"/>
    public ReadOnlySpan<double> Times => Distances;

    /// <inheritdoc cref="BatchSolution.Pairs"/>
    public ReadOnlySpan<long> Pairs => _hasPairs ? _pairs.AsSpan(0, 2 * (int)_batch.Capacity) : default;

    /// <inheritdoc cref="BatchSolution.LowerBounds"/>
    public ReadOnlySpan<double> LowerBounds => _block.View(_batch.LowerBounds, _batch.Capacity);

    /// <inheritdoc cref="BatchSolution.UpperBounds"/>
    public ReadOnlySpan<double> UpperBounds => _block.View(_batch.UpperBounds, _batch.Capacity);

    /// <inheritdoc cref="BatchSolution.PointErrors"/>
    public ReadOnlySpan<double> PointErrors => _block.View(_batch.PointErrors, _batch.Capacity);

    /// <inheritdoc cref="BatchSolution.PointsP"/>
    public ReadOnlySpan<double> PointsP => _block.View(_batch.PointsP, _batch.Capacity * Dimension);

    /// <inheritdoc cref="BatchSolution.PointsQ"/>
    public ReadOnlySpan<double> PointsQ => _block.View(_batch.PointsQ, _batch.Capacity * Dimension);

    /// <inheritdoc cref="BatchSolution.Directions"/>
    public ReadOnlySpan<double> Directions => _block.View(_batch.Directions, _batch.Capacity * Dimension);

    /// <inheritdoc cref="BatchSolution.SupportsP"/>
    public ReadOnlySpan<long> SupportsP => _block.View(_batch.SupportsP, _batch.Capacity * SupportLength);

    /// <inheritdoc cref="BatchSolution.WeightsP"/>
    public ReadOnlySpan<double> WeightsP => _block.View(_batch.WeightsP, _batch.Capacity * SupportLength);

    /// <inheritdoc cref="BatchSolution.SupportsQ"/>
    public ReadOnlySpan<long> SupportsQ => _block.View(_batch.SupportsQ, _batch.Capacity * SupportLength);

    /// <inheritdoc cref="BatchSolution.WeightsQ"/>
    public ReadOnlySpan<double> WeightsQ => _block.View(_batch.WeightsQ, _batch.Capacity * SupportLength);

    /// <summary>The number of items that ended in an error.</summary>
    public int Failures => (int)_batch.Failures;

    internal ref Batch Record => ref _batch;

    /// <summary>Lays out the arrays. Returns whether they are the last batch's, which can then be a warm start.</summary>
    internal bool LayOut(long count, long dimension, long supportLength)
    {
        _hasPairs = false;
        if (count == _batch.Capacity && dimension == Dimension && supportLength == SupportLength)
        {
            return true;
        }

        _block.Restart(count * (7 + (3 * dimension) + (4 * supportLength)));
        _batch = new Batch
        {
            Capacity = count,
            VectorCapacity = dimension,
            SupportCapacity = supportLength,
            Statuses = _block.Take<Status>(count),
            Hints = _block.Take<ushort>(count * Hint.Length),
            Distances = _block.Take<double>(count),
            LowerBounds = _block.Take<double>(count),
            UpperBounds = _block.Take<double>(count),
            PointErrors = _block.Take<double>(count),
            PointsP = _block.Take<double>(count * dimension),
            PointsQ = _block.Take<double>(count * dimension),
            Directions = _block.Take<double>(count * dimension),
            SupportsP = _block.Take<long>(count * supportLength),
            WeightsP = _block.Take<double>(count * supportLength),
            SupportsQ = _block.Take<long>(count * supportLength),
            WeightsQ = _block.Take<double>(count * supportLength),
        };
        return false;
    }

    /// <summary>The same for pairs of a scene's shapes. Returns the room for their numbers.</summary>
    internal Span<long> LayOutPairs(int count, long dimension)
    {
        LayOut(count, dimension, 0);
        _hasPairs = true;
        _pairs = _pairs.Length < 2L * count ? new long[2L * count] : _pairs;
        return _pairs;
    }
}
