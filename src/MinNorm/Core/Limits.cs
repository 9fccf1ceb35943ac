namespace MinNorm.Core;

/// <summary>The stated limits. Beyond one, a call ends with an error before any work.</summary>
internal static class Limits
{
    /// <summary>Points in a set, or items in a batch.</summary>
    public const long Count = 1L << 40;

    public const long Dimension = (1L << 31) - 64;

    /// <summary>The extent of a view or of a block of scratch memory; far from 64-bit overflow.</summary>
    public const long Bytes = 1L << 60;

    /// <summary>The magnitude of a coordinate: any distance then fits a double.</summary>
    public const double Coordinate = 1e300;

    /// <summary>
    /// The Frobenius norm of a pose's matrix, and its inverse the least: room for any change of units.
    /// </summary>
    public const double Stretch = 1e9;

    public const int Threads = 256;

    /// <summary>
    /// Nested calls of the recursive method: some 30 KB of stack. No work limit is large enough to need more.
    /// </summary>
    public const int Depth = 64;
}
