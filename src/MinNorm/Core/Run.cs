namespace MinNorm.Core;

/// <summary>
/// The state of one call on one thread: options, memory, counters, and the reason to stop if there is one.
/// </summary>
internal struct Run
{
    /// <summary>Multiplications between two polls: about a tenth of a millisecond.</summary>
    private const long PollInterval = 1 << 20;

    private const long RecursiveWorkLimit = 1_000_000;

    public Arena Arena;
    public Callbacks Callbacks;
    public Ptr<Message> Message;
    public long Iterations;
    public long Passes;
    public long Refinements;
    public long Limit;

    /// <summary>The error, limit or request that has stopped the work, if <see cref="Stopped"/>.</summary>
    public Status Stop { get; private set; }

    /// <summary>The caller wants its thread back now, even in the middle of a pass.</summary>
    public bool Cancelled;

    private bool _follows;
    private Ptr<Options> _options;
    private Ptr<int> _teamCancelled;
    private long _credit;

    [MethodImpl(AggressiveInlining)]
    public Run(in Options options, Ptr<byte> workspace, long workspaceSize, in Message message)
    {
        Arena = new Arena(workspace, workspace.Exists ? workspaceSize : 0, grows: !workspace.Exists);
        Message = Ptr<Message>.At(message);
        Message[0][0] = 0;
        Limit = LimitOf(options);
        _options = Ptr<Options>.At(options);
    }

    public readonly ref readonly Options Options => ref _options[0];

    public readonly bool Stopped => Stop != Status.Optimal;

    public readonly bool Failed => Stop < 0;

    /// <summary>The status of bounds that prove nothing better: what stopped the run, or else the precision.</summary>
    public readonly Status Shortfall => Stopped ? Stop : Status.PrecisionLimit;

    public readonly Run ForWorker(Ptr<int> teamCancelled, bool leads)
    {
        Run run = this;
        run._teamCancelled = teamCancelled;
        run._follows = !leads;
        return run;
    }

    /// <summary>A run for one item of a batch. Hand it to <see cref="Absorb"/> afterwards.</summary>
    public readonly Run ForItem(in Options options, Arena arena, in Message message)
    {
        Run run = this;
        run._options = Ptr<Options>.At(options);
        run.Arena = arena;
        run.Message = Ptr<Message>.At(message);
        return run;
    }

    /// <summary>
    /// A run for a solve on the way to this one's answer. Hand it to <see cref="Absorb"/> afterwards.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Run ForInner(in Options options)
    {
        Run run = ForItem(options, Arena.Share(0, 1), Message[0]);
        run.Limit = LimitOf(options);
        run.Restart();
        return run;
    }

    /// <summary>Readies the run for another item. Only cancelling outlasts one.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Restart()
    {
        Iterations = 0;
        Passes = 0;
        Refinements = 0;
        Stop = Cancelled ? Status.Cancelled : Status.Optimal;
    }

    /// <summary>Stops the work for a reason, unless there is one already.</summary>
    public void Interrupt(Status reason) => Stop = Stopped ? Stop : reason;

    /// <summary>
    /// Forgets why the work stopped, so that another method can take over. Only cancelling outlasts it.
    /// </summary>
    public void Resume()
    {
        Stop = Cancelled ? Status.Cancelled : Status.Optimal;
        Message[0][0] = 0;
    }

    /// <summary>Goes on after the system refused memory that would only have saved time.</summary>
    public bool TryForgetRefusal()
    {
        bool isRefused = Stop == Status.OutOfMemory;
        if (isRefused)
        {
            Resume();
        }

        return isRefused;
    }

    public void Absorb(in Run item)
    {
        _credit = item._credit;
        if (item.Cancelled)
        {
            Cancel();
        }
    }

    /// <summary>Takes over the counters of a solve that stood in for this one.</summary>
    public void Adopt(in Result inner)
    {
        Iterations = inner.Iterations;
        Passes += inner.Passes;
        Refinements = inner.Refinements;
    }

    /// <summary>Without a workspace, takes memory from the stack first. Returns the arena to go back to.</summary>
    [MethodImpl(AggressiveInlining)]
    public Arena BorrowScratch(Span<byte> stack)
    {
        Arena callers = Arena;
        if (Arena.Grows)
        {
            Arena = new Arena(Ptr<byte>.At(stack[0]), stack.Length, grows: true);
        }

        return callers;
    }

    /// <summary>Frees what has been taken since, and goes back to the earlier arena.</summary>
    [MethodImpl(AggressiveInlining)]
    public void ReturnScratch(in Arena earlier)
    {
        Arena.Release();
        Arena = earlier;
    }

    /// <summary>Counts one iteration, or stops the run if the limit is used up.</summary>
    public void Advance()
    {
        if (Iterations >= Limit && !Stopped)
        {
            Stop = Status.IterationLimit;
        }

        Iterations += Stopped ? 0 : 1;
    }

    /// <summary>Accounts for multiplications done, and polls when enough have gone by.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Charge(long work)
    {
        _credit -= work;
        if (_credit < 0)
        {
            Poll();
        }
    }

    public void Poll()
    {
        _credit = PollInterval;
        bool teamStopped = _teamCancelled.Exists && Volatile.Read(ref _teamCancelled[0]) != 0;
        if (Cancelled)
        {
            return;
        }

        bool mustStop = teamStopped || (!_follows && Callbacks.AsksToStop(Options));
        if (mustStop)
        {
            _teamCancelled.Put(0, 1);
            Cancel();
        }
    }

    public void Cancel()
    {
        Cancelled = true;
        Stop = Failed ? Stop : Status.Cancelled;
    }

    /// <summary>Scratch memory. Check <see cref="Failed"/> before using it.</summary>
    [MethodImpl(AggressiveInlining)]
    public Ptr<T> Take<T>(long count)
        where T : unmanaged
    {
        Ptr<T> memory = Arena.Take<T>(count);
        if (!memory.Exists)
        {
            FailForMemory(count * Unsafe.SizeOf<T>());
        }

        return memory;
    }

    /// <summary>
    /// The last step of every call: writes the counters, and the run's error or else the given status.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Status Finish(Status status, ref Result result)
    {
        result.Iterations = Iterations;
        result.Passes = Passes;
        result.Refinements = Refinements;
        if (Failed)
        {
            status = Stop;
            result.ClaimNothing();
        }

        if (Options.SignedDistance != 0 && double.IsNaN(result.Distance))
        {
            result.LowerBound = double.NegativeInfinity;
        }

        result.Status = status;
        return status;
    }

    /// <summary>The same for a call that has no bounds to judge.</summary>
    [MethodImpl(AggressiveInlining)]
    public readonly Status Finish(ref Result result) => Finish(Stop, ref result);

    /// <summary>Returns whether something holds, and fails the run if it does not.</summary>
    [MethodImpl(AggressiveInlining)]
    public bool Require(bool holds, Status status, string subject, string text, long first = 0, long second = 0)
    {
        if (!holds)
        {
            Fail(status, subject, text, first, second);
        }

        return holds;
    }

    /// <summary>
    /// Records the first error as "subject: text", each # of the text standing for a number. Returns false.
    /// </summary>
    [MethodImpl(NoInlining)]
    public bool Fail(Status status, string subject, string text, long first = 0, long second = 0)
    {
        if (!Failed)
        {
            Stop = status;
            MessageWriter writer = new(Message[0]);
            writer.Write(subject).Write(": ").Write(text, first, second);
        }

        return false;
    }

    /// <summary>Puts the name of a part of the input before the error's message. Its # stands for the number.</summary>
    [MethodImpl(NoInlining)]
    public readonly void Blame(string part, long number)
    {
        Message cause = Message[0];
        MessageWriter writer = new(Message[0]);
        writer.Write(part, number).Write(cause);
    }

    [MethodImpl(AggressiveInlining)]
    private static long LimitOf(in Options options) =>
        options.MaxIterations > 0 ? options.MaxIterations
        : options.Method == Method.Recursive ? RecursiveWorkLimit
        : long.MaxValue;

    [MethodImpl(NoInlining)]
    private void FailForMemory(long bytes)
    {
        if (Arena.Grows)
        {
            Fail(Status.OutOfMemory, "memory", "the system refused # bytes", bytes);
        }
        else
        {
            Fail(Status.ShortWorkspace, "workspace", "no room for # more bytes; ask minnorm_workspace_size", bytes);
        }
    }
}
