# The service alone, with no viewer. Build it from the repository's root: docker build -f services/deploy/Dockerfile .
FROM mcr.microsoft.com/dotnet/sdk:10.0 AS build
WORKDIR /source
COPY global.json .editorconfig Directory.* ./
COPY proto proto
COPY services services
RUN dotnet publish services/Siru.Server -c Release -p:PublishReadyToRun=true -o published

# A chiselled image has no shell and no package manager.
FROM mcr.microsoft.com/dotnet/aspnet:10.0-noble-chiseled
WORKDIR /app
COPY --from=build /source/published .
USER $APP_UID
EXPOSE 5080
ENTRYPOINT ["dotnet", "Siru.Server.dll"]
CMD ["--listen", "0.0.0.0:5080"]
