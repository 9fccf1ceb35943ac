namespace MinNorm.Core;

/// <summary>How a method's attempt ended: with a result and its status, or by leaving the problem to a surer one.</summary>
internal readonly struct Outcome(Status status)
{
    private const Status None = (Status)int.MinValue;

    public static Outcome FallBack => new(None);

    public bool FallsBack => status == None;

    public Status Status => status;

    [MethodImpl(AggressiveInlining)]
    public static implicit operator Outcome(Status status) => new(status);

    /// <summary>Falls back where bounds have proved nothing.</summary>
    [MethodImpl(AggressiveInlining)]
    public static Outcome IfProved(Status status) => status == Status.PrecisionLimit ? None : status;
}
