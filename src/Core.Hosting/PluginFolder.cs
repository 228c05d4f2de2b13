using McMaster.NETCore.Plugins;
using Microsoft.Extensions.DependencyInjection;

namespace Bppc.Hosting;

/// <summary>Finds and loads plug-ins. The only class that knows the loader package.</summary>
internal static class PluginFolder
{
    public static IEnumerable<ISolverPlugin> Load(string folder) => Directory.GetDirectories(folder).Order(StringComparer.Ordinal)
        .Select(directory => Path.Combine(directory, Path.GetFileName(directory) + ".dll"))
        .Where(File.Exists)
        .SelectMany(file => PluginLoader.CreateFromAssemblyFile(Path.GetFullPath(file), [typeof(ISolverPlugin), typeof(IServiceCollection)]).LoadDefaultAssembly().GetExportedTypes())
        .Where(type => type.IsAssignableTo(typeof(ISolverPlugin)) && !type.IsAbstract)
        .Select(type => (ISolverPlugin)Activator.CreateInstance(type)!);
}
