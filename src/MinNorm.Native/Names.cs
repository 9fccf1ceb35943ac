namespace MinNorm.Native;

/// <summary>Text that the library hands out. The build supplies the version.</summary>
internal static partial class Names
{
    public static ReadOnlySpan<byte> Of(Status status) =>
        status switch
        {
            Status.Optimal => "optimal"u8,
            Status.AboveCutoff => "above_cutoff"u8,
            Status.BelowCutoff => "below_cutoff"u8,
            Status.IterationLimit => "iteration_limit"u8,
            Status.Cancelled => "cancelled"u8,
            Status.PrecisionLimit => "precision_limit"u8,
            Status.Infeasible => "infeasible"u8,
            Status.Relaxed => "relaxed"u8,
            Status.MemoryLimit => "memory_limit"u8,
            Status.Miss => "miss"u8,
            Status.NullPointer => "null_pointer"u8,
            Status.EmptySet => "empty_set"u8,
            Status.DimensionMismatch => "dimension_mismatch"u8,
            Status.NotANumber => "not_a_number"u8,
            Status.Infinity => "infinity"u8,
            Status.ShortBuffer => "short_buffer"u8,
            Status.BadOption => "bad_option"u8,
            Status.BadArgument => "bad_argument"u8,
            Status.TooLarge => "too_large"u8,
            Status.OutOfMemory => "out_of_memory"u8,
            Status.ShortWorkspace => "short_workspace"u8,
            Status.Asymmetric => "asymmetric"u8,
            Status.Indefinite => "indefinite"u8,
            Status.OracleFailed => "oracle_failed"u8,
            Status.Refuted => "refuted"u8,
            _ => "unknown"u8,
        };
}
