# docker build -t pbnstac .
# docker build -t pbnstac:cuda --build-arg CUDA=true .
FROM --platform=$BUILDPLATFORM mcr.microsoft.com/dotnet/sdk:10.0 AS build
ARG CUDA=false
WORKDIR /source
COPY . .
RUN dotnet publish src/Cli --runtime linux-x64 --no-self-contained -p:Cuda=$CUDA --output /app

# libtorch for Linux is built for x64 only, so the image is too, whatever the host is.
# The CUDA build of libtorch brings the CUDA libraries, and NVIDIA's container runtime mounts the driver.
FROM --platform=linux/amd64 mcr.microsoft.com/dotnet/aspnet:10.0
ENV PATH=/app:$PATH NVIDIA_DRIVER_CAPABILITIES=compute,utility
COPY --from=build /app /app
COPY --from=build /source/examples /examples
COPY eng/check-libraries.sh /tmp/
RUN sh /tmp/check-libraries.sh /app
RUN install -d -o 1654 -g 1654 /work
WORKDIR /work
USER 1654
# Silos, clients, metrics and health.
EXPOSE 11111 30000 9464
ENTRYPOINT ["pbnstac"]
CMD ["--help"]
