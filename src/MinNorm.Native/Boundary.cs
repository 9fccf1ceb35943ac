using System.Runtime.CompilerServices;
using MinNorm.Core;

[module: SkipLocalsInit]

namespace MinNorm.Native;

/// <summary>
/// What every export does first: set the floating-point mode, and cope with NULL pointers and with structs from older
/// or newer headers.
/// </summary>
internal static unsafe class Boundary
{
    /// <summary>Statics without references lie in the library's image, and never move.</summary>
    private static readonly Options Defaults = new() { Size = (nuint)sizeof(Options) };

    /// <summary>
    /// The caller's options as this version knows them. A shorter struct is copied to the spare and completed with
    /// zeros.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Options* Adapt(Options* options, Options* spare)
    {
        if (options == null || options->Size >= (nuint)sizeof(Options))
        {
            return options == null ? (Options*)Unsafe.AsPointer(in Defaults) : options;
        }

        *spare = default;
        Buffer.MemoryCopy(options, spare, sizeof(Options), (long)options->Size);
        return spare;
    }

    /// <summary>Starts a run that reports to a result, or to the spare if there is none that can be written.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Begin(
        Options* options,
        void* workspace,
        nuint size,
        ref Result* result,
        Frame* frame,
        Problem problem = Problem.Hulls
    )
    {
        bool usable = result != null && result->Size >= Result.FirstSize;
        bool missing = result == null;
        result = usable ? result : &frame->Result;
        return Begin(options, workspace, size, &result->Message, frame, problem)
            && frame->Run.Require(
                usable,
                missing ? Status.NullPointer : Status.BadArgument,
                "result",
                "is NULL or its size is not set"
            );
    }

    public static bool Begin(Options* options, void* workspace, nuint size, Batch* batch, Frame* frame)
    {
        bool usable = batch != null && batch->Size >= (nuint)sizeof(Batch);
        if (usable)
        {
            batch->Failures = 0;
        }

        return Begin(options, workspace, size, usable ? &batch->Message : &frame->Result.Message, frame, Problem.Batch)
            && IsSized(ref frame->Run, batch, "batch");
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool Begin(
        Options* options,
        void* workspace,
        nuint size,
        Message* message,
        Frame* frame,
        Problem problem
    )
    {
        frame->HostMode = Host.EnterFloatMode();
        frame->Run = new Run(
            *Adapt(options, &frame->Options),
            new Ptr<byte>((byte*)workspace),
            (long)Math.Min(size, (ulong)Limits.Bytes),
            *message
        );
        frame->Run.Callbacks = new Callbacks(Ptr<ulong>.At(frame->HostMode));
        return options == null || AreValid(ref frame->Run, options, problem);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool Exists(ref Run run, void* pointer, string name) =>
        run.Require(pointer != null, Status.NullPointer, name, "is NULL");

    public static bool IsSized<T>(ref Run run, T* record, string name)
        where T : unmanaged =>
        Exists(ref run, record, name)
        && run.Require(
            *(nuint*)record >= (nuint)sizeof(T),
            Status.BadArgument,
            name,
            "size must be at least #",
            sizeof(T)
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsSized(ref Run run, Result* result, string name) =>
        Exists(ref run, result, name)
        && run.Require(
            result->Size >= Result.FirstSize,
            Status.BadArgument,
            name,
            "size must be at least #",
            Result.FirstSize
        );

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool AreValid(ref Run run, Options* options, Problem problem)
    {
        ref readonly Options known = ref run.Options;
        return (options->Size == (nuint)sizeof(Options) || IsCompatible(ref run, options))
            && Checks.Options(ref run, problem)
            && (!known.WarmStart.Exists || IsSized(ref run, known.WarmStart.Address, "warm_start"))
            && (!known.WarmBatch.Exists || IsSized(ref run, known.WarmBatch.Address, "warm_batch"));
    }

    /// <summary>A newer caller may have more fields, as long as it leaves them at their defaults.</summary>
    private static bool IsCompatible(ref Run run, Options* options)
    {
        const int MostBytes = 4096;
        int size = (int)Math.Min(options->Size, MostBytes + 1);
        int extra = Math.Max(size - sizeof(Options), 0);
        return Checks.Option(
                ref run,
                size is >= sizeof(long) and <= MostBytes && size % sizeof(long) == 0,
                "options.size",
                "must be the size of the struct"
            )
            && Checks.Option(
                ref run,
                !new ReadOnlySpan<byte>(options + 1, extra).ContainsAnyExcept((byte)0),
                "options",
                "sets a field that this version does not have"
            );
    }
}

/// <summary>The stack space of one export.</summary>
internal struct Frame
{
    public Run Run;
    public Options Options;
    public Result Result;

    /// <summary>The caller's floating-point mode and flags.</summary>
    public ulong HostMode;

    /// <summary>What every export does last.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly Status End(Status status)
    {
        Host.LeaveFloatMode(HostMode);
        return status;
    }
}
