namespace MinNorm;

/// <summary>Bad input, or memory that cannot be had. The message names the cause and the place.</summary>
/// <param name="status">The error.</param>
/// <param name="message">Its cause and place.</param>
public sealed class SolverException(Status status, string message) : Exception(message)
{
    /// <summary>The error, with the same number as in the C API.</summary>
    public Status Status { get; } = status;
}
