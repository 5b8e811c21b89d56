using System.CommandLine;
using Siru.Cli;
using Siru.Cli.Commands;

var root = new RootCommand("Solves differential equations, draws them as they are solved, and forecasts epidemics.")
{
    RunCommand.Create(),
    DataCommand.Create(),
};

return CommandRunner.Run(root, args);
