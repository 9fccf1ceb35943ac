namespace MinNorm;

/// <summary>
/// Packed rows of doubles with an optional pose: what a <see cref="PointSet"/> is, in a form that a list can hold.
/// </summary>
/// <param name="Points">The coordinates, row after row.</param>
/// <param name="Dimension">The number of coordinates of each point.</param>
/// <param name="Rotation">A row-major square matrix, or empty.</param>
/// <param name="Translation">A vector, or empty.</param>
public readonly record struct Shape(
    ReadOnlyMemory<double> Points,
    int Dimension,
    ReadOnlyMemory<double> Rotation = default,
    ReadOnlyMemory<double> Translation = default
)
{
    /// <summary>If set, it stands in place of Points.</summary>
    public PreparedHull? Hull { get; private init; }

    /// <summary>If set, it stands in place of Rotation and Translation.</summary>
    public AffinePose? Pose { get; init; }

    /// <summary>A prepared hull with an optional pose.</summary>
    public static Shape Of(
        PreparedHull hull,
        ReadOnlyMemory<double> rotation = default,
        ReadOnlyMemory<double> translation = default
    )
    {
        ArgumentNullException.ThrowIfNull(hull);
        return new Shape(default, hull.Dimension, rotation, translation) { Hull = hull };
    }
}
