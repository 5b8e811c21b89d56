using System.CommandLine;
using Siru.Cli;
using Siru.Cli.Commands;
using Siru.Server;

var root = new RootCommand("Solves differential equations, draws them as they are solved, and forecasts epidemics.")
{
    ViewCommand.Create(),
    PlotCommand.Create(),
    ModelsCommand.Create(),
    RunCommand.Create(),
    SweepCommand.Create(),
    AnalyzeCommand.Create(),
    BifurcateCommand.Create(),
    OrbitsCommand.Create(),
    SectionCommand.Create(),
    DataCommand.Create(),
    ForecastCommand.Create(),
    FitCommand.Create(),
    ServeCommand.Configure(new Command("serve", "Runs the gRPC service alone, and prints its address.")),
};

ViewCommand.MakeDefault(root);
return CommandRunner.Run(root, args);
