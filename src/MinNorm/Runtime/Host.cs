using System.Runtime.InteropServices;

namespace MinNorm;

/// <summary>
/// What the solver asks of the system. The defaults suit a .NET process; a host that must never
/// allocate a managed object, not even an exception or a thread, replaces them.
/// </summary>
internal static unsafe class Host
{
    /// <summary>Returns memory that <see cref="NativeMemory.Free"/> takes back, or null.</summary>
    public static delegate*<nuint, void*> Allocate = &AllocateOrNull;

    /// <summary>
    /// Calls work(state, i) for i from 0 up to the count, 0 on this thread, and waits for all.
    /// It may skip any i but 0 when a thread cannot be started.
    /// </summary>
    public static delegate*<int, delegate* unmanaged<void*, int, void>, void*, void> RunThreads = &RunOnPool;

    private static void* AllocateOrNull(nuint bytes)
    {
        try
        {
            return NativeMemory.Alloc(bytes);
        }
        catch (OutOfMemoryException)
        {
            return null;
        }
    }

    private static void RunOnPool(int count, delegate* unmanaged<void*, int, void> work, void* state)
    {
        Task[] helpers = [.. Enumerable.Range(1, count - 1).Select(index => Task.Run(() => work(state, index)))];
        work(state, 0);
        Task.WaitAll(helpers);
    }
}
