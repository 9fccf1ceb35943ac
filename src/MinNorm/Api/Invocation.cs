using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using System.Text;
using MinNorm.Records;
using MinNorm.Runtime;

namespace MinNorm;

/// <summary>
/// One call of the public API: its records, its callbacks, and the way back to solutions and exceptions.
/// </summary>
internal sealed unsafe class Invocation : IDisposable
{
    private readonly SolverOptions _settings;
    private readonly State* _state;
    private GCHandle _self;
    private Solution _buffers = new();
    private VertexOracle? _oracle;
    private ExceptionDispatchInfo? _thrown;

    public Invocation(SolverOptions? settings)
    {
        _settings = settings ?? new SolverOptions();
        _state = Pins.Of(new State[1]).Address;
        _self = GCHandle.Alloc(this);
        _state->Options = new Options
        {
            Size = (nuint)sizeof(Options),
            Method = _settings.Method,
            Threads = _settings.Threads,
            Tol = _settings.Tolerance,
            MaxIterations = _settings.MaxIterations,
            Cutoff = _settings.Cutoff ?? 0,
            UseCutoff = _settings.Cutoff is null ? 0 : 1,
            SignedDistance = _settings.SignedDistance ? 1 : 0,
            MaxDepth = _settings.MaxDepth,
            Delta1 = _settings.Delta1,
            Delta2 = _settings.Delta2,
            GramError = _settings.GramError,
            WarmStart = _settings.WarmStart is { } warm ? Pins.Of([Pins.Record(warm)]) : default,
            WarmBatch = _settings.WarmBatch is { } batch ? Pins.Of([Pins.Record(batch)]) : default,
            Context = (void*)GCHandle.ToIntPtr(_self),
            ShouldStop = _settings.Cancellation.CanBeCanceled ? &ShouldStop : null,
            OnIteration = _settings.OnIteration is null ? null : &OnIteration,
        };
    }

    public Pins Pins { get; } = new();

    public ref Run Run => ref _state->Run;

    public ref Result Result => ref _state->Result;

    public ref Batch Batch => ref _state->Batch;

    public static string Text(in Message message) =>
        Encoding.ASCII.GetString(message[..((ReadOnlySpan<byte>)message).IndexOf((byte)0)]);

    public void Dispose()
    {
        _self.Free();
        Pins.Dispose();
    }

    /// <summary>Starts the run with the arrays of a solution as its outputs.</summary>
    public void Begin(Solution buffers)
    {
        _buffers = buffers;
        Result = Pins.Record(buffers);
        Begin(Result.Message);
    }

    public void Begin(BatchSolution buffers)
    {
        Batch = Pins.Record(buffers);
        Begin(Batch.Message);
    }

    /// <summary>Starts a batch that gives distances alone, each only as exact as the cutoff needs.</summary>
    public void BeginMembership(double[] distances)
    {
        Batch = new Batch { Capacity = distances.Length, Distances = Pins.Of(distances) };
        Begin(Batch.Message);
        _state->Options.UseCutoff = 1;
        _state->Options.Tol = 0;
    }

    public Oracle Wrap(VertexOracle oracle, int dimension)
    {
        _oracle = oracle;
        _state->Options.VertexRoom = &VertexRoom;
        return new Oracle
        {
            Dimension = dimension,
            Context = _state->Options.Context,
            LowestVertex = &LowestVertex,
        };
    }

    public Solution End(Status status)
    {
        ThrowIfFailed(status < 0, status);
        ref Result result = ref Result;
        int p = (int)result.SupportP.Count;
        int q = (int)result.SupportQ.Count;
        return _buffers with
        {
            Status = status,
            Distance = result.Distance,
            LowerBound = result.LowerBound,
            UpperBound = result.UpperBound,
            PointError = result.PointError,
            Scale = result.Scale,
            Offset = result.Offset,
            Violation = result.Violation,
            Iterations = result.Iterations,
            Passes = result.Passes,
            Refinements = result.Refinements,
            SupportP = _buffers.SupportP[..p],
            WeightsP = _buffers.WeightsP[..p],
            SupportQ = _buffers.SupportQ[..q],
            WeightsQ = _buffers.WeightsQ[..q],
            Hint = result.Hint,
        };
    }

    public BatchSolution End(Status status, BatchSolution buffers)
    {
        ThrowIfFailed(status < 0 && Batch.Failures == 0, status);
        buffers.Message = Text(Batch.Message);
        return buffers;
    }

    public void ThrowIfFailed(bool failed, Status status)
    {
        _thrown?.Throw();
        if (failed && status == Status.Cancelled)
        {
            throw new OperationCanceledException(_settings.Cancellation);
        }

        if (failed)
        {
            throw new SolverException(status, Text(Run.Message[0]));
        }
    }

    private static Invocation From(void* context) => (Invocation)GCHandle.FromIntPtr((nint)context).Target!;

    [UnmanagedCallersOnly]
    private static int ShouldStop(void* context) =>
        From(context)._settings.Cancellation.IsCancellationRequested ? 1 : 0;

    [UnmanagedCallersOnly]
    private static int OnIteration(void* context, Iterate* iterate) =>
        From(context).Guard(self => self._settings.OnIteration!(new Iteration(*iterate)));

    [UnmanagedCallersOnly]
    private static int LowestVertex(void* context, double* direction, double* vertex) =>
        From(context)
            .Guard(self =>
            {
                int dimension = self._buffers.Point.Length;
                self._oracle!(new ReadOnlySpan<double>(direction, dimension), new Span<double>(vertex, dimension));
                return false;
            });

    [UnmanagedCallersOnly]
    private static double* VertexRoom(void* context, long count)
    {
        Cells<double> room = default;
        From(context)
            .Guard(self =>
            {
                self._buffers = self._buffers with { Vertices = new double[count * self._buffers.Point.Length] };
                room = self.Pins.Of(self._buffers.Vertices);
                return false;
            });
        return room.Address;
    }

    /// <summary>
    /// Runs the caller's code. Its exception stops the solve, and is thrown again once the solver has released its
    /// memory.
    /// </summary>
    private int Guard(Func<Invocation, bool> stops)
    {
        try
        {
            return _thrown is not null || stops(this) ? 1 : 0;
        }
        catch (Exception exception)
        {
            _thrown = ExceptionDispatchInfo.Capture(exception);
            return 1;
        }
    }

    private void Begin(in Message message)
    {
        Run = new Run(_state->Options, default, 0, message);
        ThrowIfFailed(!Checks.Options(ref Run), Run.Stop);
    }

    private struct State
    {
        public Options Options;
        public Run Run;
        public Result Result;
        public Batch Batch;
    }
}
