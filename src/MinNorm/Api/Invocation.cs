using System.Diagnostics.CodeAnalysis;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using System.Text;
using MinNorm.Problems.Hulls;

namespace MinNorm;

/// <summary>
/// One call of the public API: its records, its callbacks, and the way back to solutions and exceptions.
/// </summary>
internal sealed unsafe class Invocation : IDisposable
{
    /// <summary>The records point at each other, so their array never moves.</summary>
    private readonly State[] _memory;
    private readonly State* _state;
    private SolverOptions _settings;
    private bool _holdsObjects;
    private GCHandle _self;
    private VertexOracle? _oracle;
    private int _dimension;
    private ExceptionDispatchInfo? _thrown;

    /// <summary>One that lasts may begin again after each <see cref="Dispose"/>.</summary>
    public Invocation(SolverOptions? settings, bool lasts = false)
    {
        _memory = GC.AllocateArray<State>(1, pinned: lasts);
        _state = lasts ? Ptr<State>.At(_memory[0]).Address : Pins.Of(_memory).Address;
        Settings = settings ?? SolverOptions.Defaults;
    }

    public SolverOptions Settings
    {
        get => _settings;
        [MemberNotNull(nameof(_settings))]
        set
        {
            _settings = value;
            _holdsObjects =
                value.WarmStart is not null
                || value.WarmBatch is not null
                || value.OnIteration is not null
                || value.Cancellation.CanBeCanceled;
            Options = new Options
            {
                Size = (nuint)sizeof(Options),
                Method = value.Method,
                Threads = value.Threads,
                Tol = value.Tolerance,
                MaxIterations = value.MaxIterations,
                Cutoff = value.Cutoff ?? 0,
                UseCutoff = value.Cutoff is null ? 0 : 1,
                SignedDistance = value.SignedDistance ? 1 : 0,
                MaxDepth = value.MaxDepth,
                Delta1 = value.Delta1,
                Delta2 = value.Delta2,
                GramError = value.GramError,
                TrustGram = value.TrustGram ? 1 : 0,
                ShouldStop = value.Cancellation.CanBeCanceled ? &ShouldStop : null,
                OnIteration = value.OnIteration is null ? null : &OnIteration,
            };
        }
    }

    public Pins Pins { get; } = new();

    public ref Options Options => ref _state->Options;

    public ref Run Run => ref _state->Run;

    public ref Result Result => ref _state->Result;

    public ref Batch Batch => ref _state->Batch;

    /// <summary>It begins with the last oracle's vertices, and is kept for the next.</summary>
    public double[] Vertices { get; private set; } = [];

    public static string Text(in Message message) =>
        Encoding.ASCII.GetString(message[..((ReadOnlySpan<byte>)message).IndexOf((byte)0)]);

    [MethodImpl(AggressiveInlining)]
    public void Dispose()
    {
        Pins.Dispose();
        Options.WarmStart = default;
        Options.WarmBatch = default;
        Options.Target = default;
        if (_self.IsAllocated)
        {
            _self.Free();
            _oracle = null;
            _thrown = null;
        }
    }

    /// <summary>Starts the run with the arrays of a solution as its outputs.</summary>
    public Solution Begin(Solution buffers, Problem problem = Problem.Hulls)
    {
        Result = Pins.Record(buffers);
        Begin(Result.Message, problem: problem);
        return buffers;
    }

    public BatchSolution Begin(BatchSolution buffers)
    {
        Batch = Pins.Record(buffers);
        Begin(Batch.Message);
        return buffers;
    }

    /// <summary>Starts the run, once the outputs are in place. The workspace is on the pinned heap.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Begin(in Message message, byte[]? workspace = null, Problem problem = Problem.Hulls)
    {
        if (_holdsObjects)
        {
            HoldObjects();
        }

        Ptr<byte> scratch = workspace is null ? default : Ptr<byte>.At(MemoryMarshal.GetArrayDataReference(workspace));
        Run = new Run(Options, scratch, workspace?.Length ?? 0, message);
        if (!Checks.Options(ref Run, problem))
        {
            Throw(Run.Stop);
        }
    }

    public Status Oracle(VertexOracle oracle, int dimension)
    {
        _oracle = oracle;
        _dimension = dimension;
        Options.VertexRoom = &VertexRoom;
        Oracle record = new()
        {
            Dimension = dimension,
            Context = Context(),
            LowestVertex = &LowestVertex,
        };
        return OracleSolver.Solve(ref Run, record, ref Result);
    }

    public Solution End(Status status, Solution buffers)
    {
        ThrowIfFailed(status < 0, status);
        int p = (int)Result.SupportP.Count;
        int q = (int)Result.SupportQ.Count;
        return Solution.Of(Result) with
        {
            Point = buffers.Point,
            Direction = buffers.Direction,
            PointP = buffers.PointP,
            PointQ = buffers.PointQ,
            SupportP = buffers.SupportP[..p],
            WeightsP = buffers.WeightsP[..p],
            SupportQ = buffers.SupportQ[..q],
            WeightsQ = buffers.WeightsQ[..q],
            Vertices = Vertices,
            Multipliers = buffers.Multipliers,
            MultiplierRemainders = buffers.MultiplierRemainders,
        };
    }

    public BatchSolution End(Status status, BatchSolution buffers)
    {
        ThrowIfFailed(status < 0 && Batch.Failures == 0, status);
        buffers.Message = Text(Batch.Message);
        return buffers;
    }

    [MethodImpl(AggressiveInlining)]
    public void ThrowIfFailed(bool failed, Status status)
    {
        if (failed || _thrown is not null)
        {
            Throw(status);
        }
    }

    private static Invocation From(void* context) => (Invocation)GCHandle.FromIntPtr((nint)context).Target!;

    [UnmanagedCallersOnly]
    private static int ShouldStop(void* context) =>
        From(context)._settings.Cancellation.IsCancellationRequested ? 1 : 0;

    [UnmanagedCallersOnly]
    private static int OnIteration(void* context, Iterate* iterate) =>
        From(context).Guard(*iterate, static (self, at) => self._settings.OnIteration!(new Iteration(at)));

    [UnmanagedCallersOnly]
    private static int LowestVertex(void* context, double* direction, double* vertex) =>
        From(context)
            .Guard((Direction: new Ptr<double>(direction), Vertex: new Ptr<double>(vertex)), static (self, vectors) =>
            {
                self._oracle!(vectors.Direction.Span(self._dimension), vectors.Vertex.Span(self._dimension));
                return false;
            });

    [UnmanagedCallersOnly]
    private static double* VertexRoom(void* context, long count)
    {
        Invocation call = From(context);
        int failed = call.Guard(count * call._dimension, static (self, length) =>
        {
            self.Vertices = self.Vertices.Length < length ? new double[length] : self.Vertices;
            return false;
        });
        return failed == 0 ? call.Pins.Of(call.Vertices).Address : null;
    }

    /// <summary>
    /// Runs the caller's code. Its exception stops the solve, and is thrown again once the solver has released its
    /// memory.
    /// </summary>
    private int Guard<T>(T argument, Func<Invocation, T, bool> stops)
    {
        try
        {
            return _thrown is not null || stops(this, argument) ? 1 : 0;
        }
        catch (Exception exception)
        {
            _thrown = ExceptionDispatchInfo.Capture(exception);
            return 1;
        }
    }

    private void Throw(Status status)
    {
        _thrown?.Throw();
        throw status == Status.Cancelled
            ? new OperationCanceledException(_settings.Cancellation)
            : new SolverException(status, Text(Run.Message[0]));
    }

    private void* Context()
    {
        _self = _self.IsAllocated ? _self : GCHandle.Alloc(this);
        Options.Context = (void*)GCHandle.ToIntPtr(_self);
        return Options.Context;
    }

    private void HoldObjects()
    {
        Context();
        if (_settings.WarmStart is { } warm)
        {
            _state->Warm = Pins.Record(warm);
            Options.WarmStart = Ptr<Result>.At(_state->Warm);
        }

        if (_settings.WarmBatch is { } batch)
        {
            _state->WarmBatch = Pins.Record(batch);
            Options.WarmBatch = Ptr<Batch>.At(_state->WarmBatch);
        }
    }

    private struct State
    {
        public Options Options;
        public Run Run;
        public Result Result;
        public Batch Batch;
        public Result Warm;
        public Batch WarmBatch;
    }
}
