namespace MinNorm.Core;

/// <summary>The answers of many problems, one entry or packed row per item. Every buffer may be NULL.</summary>
internal struct Batch
{
    /// <summary>In: the size of this struct as the caller compiled it.</summary>
    public nuint Size;

    /// <summary>In: the number of items that each buffer has room for.</summary>
    public long Capacity;

    /// <summary>In: the length of a row of points_p, points_q and directions. The dimension is required.</summary>
    public long VectorCapacity;

    /// <summary>
    /// In: the length of a row of the supports and weights. The lesser of count and dimension + 1 is required.
    /// </summary>
    public long SupportCapacity;

    /// <summary>Out: the number of items that ended in an error. Their numbers are NaN.</summary>
    public long Failures;

    /// <summary>Out: reads of a whole set or pair, summed over the items.</summary>
    public long Passes;

    /// <summary>Each item's status.</summary>
    public Ptr<Status> Statuses;

    /// <summary>Each item's distance.</summary>
    public Ptr<double> Distances;

    /// <summary>Each item's lower bound.</summary>
    public Ptr<double> LowerBounds;

    /// <summary>Each item's upper bound.</summary>
    public Ptr<double> UpperBounds;

    /// <summary>Each item's point error.</summary>
    public Ptr<double> PointErrors;

    /// <summary>The closest points of the first shapes, or the projections.</summary>
    public Ptr<double> PointsP;

    /// <summary>The closest points of the second shapes, or the queries.</summary>
    public Ptr<double> PointsQ;

    /// <summary>Unit vectors from points_q towards points_p; zero where they touch.</summary>
    public Ptr<double> Directions;

    /// <summary>Row numbers in the first shape or the hull, padded with -1.</summary>
    public Ptr<long> SupportsP;

    /// <summary>Their weights, padded with 0.</summary>
    public Ptr<double> WeightsP;

    /// <summary>Row numbers in the second shape, padded with -1.</summary>
    public Ptr<long> SupportsQ;

    /// <summary>Their weights, padded with 0.</summary>
    public Ptr<double> WeightsQ;

    /// <summary>Eight opaque numbers per item, for warm starts in up to three dimensions.</summary>
    public Ptr<ushort> Hints;

    /// <summary>The cause of the call's error, or else of the first failed item's.</summary>
    public Message Message;

    /// <summary>The caller wants more of an item than its numbers.</summary>
    public readonly bool HasVectors =>
        PointsP.Exists
        || PointsQ.Exists
        || Directions.Exists
        || SupportsP.Exists
        || WeightsP.Exists
        || SupportsQ.Exists
        || WeightsQ.Exists;
}
