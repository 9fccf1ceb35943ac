using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

[module: SkipLocalsInit]

namespace MinNorm.Native;

/// <summary>Gives the solver memory and threads that involve no managed object.</summary>
internal static unsafe partial class Services
{
    [ModuleInitializer]
    [SuppressMessage("Usage", "CA2255", Justification = "This assembly is the whole program; it is never referenced as a library.")]
    internal static void Install()
    {
        Host.Allocate = &Allocate;
        Host.RunThreads = &RunThreads;
    }

    [LibraryImport("platform", EntryPoint = "platform_allocate")]
    private static partial void* Allocate(nuint bytes);

    [LibraryImport("platform", EntryPoint = "platform_run_threads")]
    private static partial void RunThreads(int count, delegate* unmanaged<void*, int, void> work, void* state);
}
