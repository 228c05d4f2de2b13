using System.Reflection;
using System.Runtime.Loader;

namespace Bppc.Hosting.Loading;

/// <summary>
/// The assemblies of one plug-in, apart from all others, so that two plug-ins may use different versions of a library.
/// What it does not bring comes from the host. Files are mapped and never unloaded, as native libraries need.
/// </summary>
internal sealed class PluginContext(PluginFolder folder, AssemblyFile plugin) : AssemblyLoadContext(plugin.Name)
{
    // The manifest knows which files under runtimes/ are for this platform.
    private readonly AssemblyDependencyResolver? _manifest = plugin.Manifest is null ? null : new(plugin.Path);

    protected override Assembly? Load(AssemblyName assemblyName) => SharedAssemblies.Find(assemblyName.Name!)
        ?? ((_manifest?.ResolveAssemblyToPath(assemblyName) ?? folder.Find(assemblyName.Name!)?.Path) is { } path ? LoadFromAssemblyPath(path) : null);

    // Otherwise the runtime looks beside the assembly that asks, and then among the system's libraries.
    protected override nint LoadUnmanagedDll(string unmanagedDllName) =>
        _manifest?.ResolveUnmanagedDllToPath(unmanagedDllName) is { } path ? LoadUnmanagedDllFromPath(path) : 0;
}
