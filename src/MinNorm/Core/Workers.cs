using System.Runtime.InteropServices;

namespace MinNorm.Core;

/// <summary>Work made of independent parts.</summary>
internal interface IJob
{
    /// <summary>Does one part. No two threads share a worker number or a <paramref name="run"/>.</summary>
    void Work(long part, int worker, ref Run run);
}

/// <summary>
/// Spreads a job's parts over threads. The parts do not depend on the thread count, so neither do results.
/// </summary>
internal static unsafe class Workers
{
    public static int For(in Options options, long parts) => (int)Math.Clamp(parts, 1, Most(options));

    public static int Most(in Options options) => Math.Max(options.Threads, 1);

    /// <summary>
    /// Runs every part, unless the run is cancelled first. Returns how many, from the first on, were run.
    /// </summary>
    public static long Do<TJob>(ref TJob job, long parts, ref Run run)
        where TJob : unmanaged, IJob
    {
        int workers = For(run.Options, parts);
        if (workers == 1)
        {
            long part = 0;
            for (; part < parts && !run.Cancelled; part++)
            {
                job.Work(part, 0, ref run);
            }

            return part;
        }

        Team team = new()
        {
            Job = Unsafe.AsPointer(ref job),
            Leader = run,
            Parts = parts,
            Drain = &Drain<TJob>,
        };
        Host.RunThreads(workers, &Enter, &team);
        if (team.Cancelled != 0)
        {
            run.Cancel();
        }

        return Math.Min(team.Claimed, parts);
    }

    [UnmanagedCallersOnly]
    private static void Enter(void* team, int worker) => ((Team*)team)->Drain((Team*)team, worker);

    private static void Drain<TJob>(Team* team, int worker)
        where TJob : unmanaged, IJob
    {
        Run run = team->Leader.ForWorker(Ptr<int>.At(team->Cancelled), leads: worker == 0);
        Interlocked.Increment(ref team->Busy);
        while (!run.Cancelled)
        {
            long part = Interlocked.Increment(ref team->Claimed) - 1;
            if (part >= team->Parts)
            {
                break;
            }

            ((TJob*)team->Job)->Work(part, worker, ref run);
        }

        // Only the calling thread may ask the caller whether to stop, so it keeps asking for the others.
        Interlocked.Decrement(ref team->Busy);
        while (worker == 0 && Volatile.Read(ref team->Busy) > 0)
        {
            run.Poll();
            Host.Yield();
        }
    }

    private struct Team
    {
        public void* Job;
        public delegate* managed<Team*, int, void> Drain;
        public Run Leader;
        public long Parts;
        public long Claimed;
        public int Busy;
        public int Cancelled;
    }
}
