namespace MinNorm.Core;

/// <summary>Calls the caller's own code, in the caller's own floating-point mode.</summary>
/// <param name="hostMode">
/// Where the export keeps that mode; absent in a .NET process, whose mode is the solver's.
/// </param>
internal readonly unsafe struct Callbacks(Ptr<ulong> hostMode)
{
    public bool AsksToStop(in Options options)
    {
        if (options.ShouldStop == null)
        {
            return false;
        }

        Leave();
        int answer = options.ShouldStop(options.Context);
        Return();
        return answer != 0;
    }

    public bool StopsAt(in Options options, Iterate iterate)
    {
        Leave();
        int answer = options.OnIteration(options.Context, &iterate);
        Return();
        return answer != 0;
    }

    /// <summary>Returns whether the oracle wrote a vertex.</summary>
    public bool Ask(in Oracle oracle, Ptr<double> direction, Ptr<double> vertex)
    {
        Leave();
        int answer = oracle.LowestVertex(oracle.Context, direction.Address, vertex.Address);
        Return();
        return answer == 0;
    }

    public Ptr<double> RoomForVertices(in Options options, long count)
    {
        Leave();
        double* room = options.VertexRoom(options.Context, count);
        Return();
        return new Ptr<double>(room);
    }

    private void Leave()
    {
        if (hostMode.Exists)
        {
            RestoreHostMode();
        }
    }

    private void Return()
    {
        if (hostMode.Exists)
        {
            SaveHostMode();
        }
    }

    // The JIT looks for the platform's library as soon as it compiles either call, so a .NET process must never get
    // this far.
    [MethodImpl(NoInlining)]
    private void RestoreHostMode() => Host.LeaveFloatMode(hostMode[0]);

    [MethodImpl(NoInlining)]
    private void SaveHostMode() => hostMode[0] = Host.EnterFloatMode();
}
