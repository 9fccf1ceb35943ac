using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

namespace MinNorm.Core;

/// <summary>
/// What the solver asks of the system. A .NET process serves it from the base class library. The native library
/// runs without a runtime, and serves it from the C files in MinNorm.Native/Platform.
/// </summary>
internal static unsafe partial class Host
{
    private const string Platform = "platform";

    /// <summary>
    /// The native library's build sets this switch, and its compiler then drops the managed branches.
    /// </summary>
    [FeatureSwitchDefinition("MinNorm.IsNativeLibrary")]
    private static bool IsNativeLibrary => Switch.IsOn;

    /// <summary>Returns memory that <see cref="Free"/> takes back, or null.</summary>
    public static void* Allocate(nuint bytes) => IsNativeLibrary ? PlatformAllocate(bytes) : AllocateOrNull(bytes);

    public static void Free(void* memory)
    {
        if (IsNativeLibrary)
        {
            PlatformFree(memory);
        }
        else
        {
            NativeMemory.Free(memory);
        }
    }

    /// <summary>
    /// Calls work(state, i) for i from 0 up to the count, 0 on this thread, and waits for all.
    /// It may skip any i but 0 when a thread cannot be started.
    /// </summary>
    public static void RunThreads(int count, delegate* unmanaged<void*, int, void> work, void* state)
    {
        if (IsNativeLibrary)
        {
            PlatformRunThreads(count, work, state);
        }
        else
        {
            RunOnPool(count, work, state);
        }
    }

    public static void Yield()
    {
        if (IsNativeLibrary)
        {
            PlatformYield();
        }
        else
        {
            Thread.Yield();
        }
    }

    /// <summary>
    /// Native library only: sets the floating-point mode that the bounds assume. Returns the host's mode and flags.
    /// </summary>
    [LibraryImport(Platform, EntryPoint = "platform_enter_mode")]
    [SuppressGCTransition]
    public static partial ulong EnterFloatMode();

    /// <summary>Native library only: puts back the host's mode and flags.</summary>
    [LibraryImport(Platform, EntryPoint = "platform_leave_mode")]
    [SuppressGCTransition]
    public static partial void LeaveFloatMode(ulong hostMode);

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

    /// <summary>A helper that a busy pool starts after the work is done does nothing, and nobody waits for it.</summary>
    [SuppressMessage("Reliability", "CA2000", Justification = "Late helpers still ask it, and it holds no handle.")]
    private static void RunOnPool(int count, delegate* unmanaged<void*, int, void> work, void* state)
    {
        CountdownEvent working = new(1);
        for (int helper = 1; helper < count; helper++)
        {
            ThreadPool.UnsafeQueueUserWorkItem(Help, helper, preferLocal: false);
        }

        work(state, 0);
        working.Signal();
        working.Wait();

        void Help(int helper)
        {
            if (working.TryAddCount())
            {
                work(state, helper);
                working.Signal();
            }
        }
    }

    [LibraryImport(Platform, EntryPoint = "platform_allocate")]
    private static partial void* PlatformAllocate(nuint bytes);

    [LibraryImport(Platform, EntryPoint = "platform_free")]
    private static partial void PlatformFree(void* memory);

    [LibraryImport(Platform, EntryPoint = "platform_run_threads")]
    private static partial void PlatformRunThreads(int count, delegate* unmanaged<void*, int, void> work, void* state);

    [LibraryImport(Platform, EntryPoint = "platform_yield")]
    private static partial void PlatformYield();

    /// <summary>
    /// A class of its own, so that <see cref="Host"/> has no static constructor for a runtime to run.
    /// </summary>
    private static class Switch
    {
        public static readonly bool IsOn = AppContext.TryGetSwitch("MinNorm.IsNativeLibrary", out bool isOn) && isOn;
    }
}
