namespace MinNorm;

/// <summary>
/// The answers of many problems: one entry, or one packed row, per item. A failed item's numbers are NaN.
/// </summary>
public sealed class BatchSolution
{
    internal BatchSolution(int count, int dimension, int supportLength)
    {
        int vectors = checked(count * dimension);
        int supports = checked(count * supportLength);
        Dimension = dimension;
        SupportLength = supportLength;
        Statuses = new Status[count];
        Hints = new ushort[checked(count * Hint.Length)];
        Distances = new double[count];
        LowerBounds = new double[count];
        UpperBounds = new double[count];
        PointErrors = new double[count];
        PointsP = new double[vectors];
        PointsQ = new double[vectors];
        Directions = new double[vectors];
        SupportsP = new long[supports];
        WeightsP = new double[supports];
        SupportsQ = new long[supports];
        WeightsQ = new double[supports];
    }

    /// <summary>The length of a row of the points and directions.</summary>
    public int Dimension { get; }

    /// <summary>The length of a row of the supports and weights; 0 if they were not asked for.</summary>
    public int SupportLength { get; }

    /// <summary>The cause of the first failed item's error; otherwise empty.</summary>
    public string Message { get; internal set; } = "";

    /// <summary>Each item's status.</summary>
    public Status[] Statuses { get; }

    /// <summary>Each item's distance.</summary>
    public double[] Distances { get; }

    /// <summary>Rays: the times of first contact, which are the Distances by their own name.</summary>
    public double[] Times => Distances;

    /// <summary>Scenes: two shape numbers for each item, the lesser first.</summary>
    public long[] Pairs { get; internal init; } = [];

    /// <summary>Each item's lower bound.</summary>
    public double[] LowerBounds { get; }

    /// <summary>Each item's upper bound.</summary>
    public double[] UpperBounds { get; }

    /// <summary>Each item's point error.</summary>
    public double[] PointErrors { get; }

    /// <summary>The closest points of the first shapes, or the projections.</summary>
    public double[] PointsP { get; }

    /// <summary>The closest points of the second shapes, or the queries.</summary>
    public double[] PointsQ { get; }

    /// <summary>Unit vectors from PointsQ towards PointsP; zero where they touch.</summary>
    public double[] Directions { get; }

    /// <summary>Row numbers in the first shape or the hull, padded with -1.</summary>
    public long[] SupportsP { get; }

    /// <summary>Their weights, padded with 0.</summary>
    public double[] WeightsP { get; }

    /// <summary>Row numbers in the second shape, padded with -1.</summary>
    public long[] SupportsQ { get; }

    /// <summary>Their weights, padded with 0.</summary>
    public double[] WeightsQ { get; }

    internal ushort[] Hints { get; }
}
