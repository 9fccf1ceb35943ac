namespace MinNorm.Shapes;

/// <summary>
/// All that GJK asks of a shape: its extreme vertex along a direction, in its own frame. That is called a support point
/// in the field; a result's "support" is the rows that have weights. A new way to find the vertex implements this.
/// </summary>
internal interface ISupportMap
{
    /// <summary>The number of rows.</summary>
    long Count { get; }

    /// <summary>The relative error of a height that <c>Extreme</c> returns, beyond that of its sum.</summary>
    double Blur { get; }

    /// <summary>The vertex of a row that <see cref="Has"/> accepts.</summary>
    Vec3Quad this[long row] { get; }

    bool Has(int row);

    /// <summary>
    /// The greatest height along a direction or else the least, in the first lane; and the row that has it.
    /// </summary>
    Lane Extreme<TGreatest>(Vec3Lanes direction, out long row)
        where TGreatest : struct, IFlag;

    /// <summary>The same for a direction whose coordinates lie side by side, with a zero after them.</summary>
    Lane Extreme<TGreatest>(Quad direction, out long row)
        where TGreatest : struct, IFlag;

    /// <summary>The vertex that <c>Extreme</c> found.</summary>
    Vec3Quad Vertex(Lane extreme, long row);

    /// <summary>Turns the rows of a support into the caller's.</summary>
    void Rename(in Support support);
}
