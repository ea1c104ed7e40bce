package differential;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The dependencies of an application, which Maven resolves as it would for a user. Each is {@code group:artifact} with
 * an optional version, or the end of one of Boot's names. {@code " without "} and another one is an exclusion.
 */
record Libraries(String boot, List<String> dependencies) {

    static final String OLDEST_BOOT = "4.0.10";
    static final String NEWEST_BOOT = "4.2.0";
    static final String STARTER = "dev.engineruntime:engine-runtime-spring-boot-starter:0.1.0";

    private static final Path FOLDER = Path.of("target/applications");

    static Libraries of(String... dependencies) {
        return new Libraries(NEWEST_BOOT, List.of(dependencies));
    }

    // First, because Maven settles a tie in favour of the earlier dependency.
    Libraries withStarter() {
        return new Libraries(
                boot, Stream.concat(Stream.of(STARTER), dependencies.stream()).toList());
    }

    /** Resolves all in one run of Maven. */
    static void resolve(Stream<Libraries> all) throws IOException, InterruptedException {
        List<String> modules = new ArrayList<>();
        for (Libraries libraries : all.distinct().toList()) {
            Files.writeString(Files.createDirectories(libraries.folder()).resolve("pom.xml"), libraries.pom());
            modules.add("<module>" + libraries.folder().getFileName() + "</module>");
        }
        Files.writeString(
                FOLDER.resolve("pom.xml"),
                project("all", "<packaging>pom</packaging><modules>" + String.join("", modules) + "</modules>"));
        Path log = FOLDER.resolve("maven.log");
        int code = new ProcessBuilder(
                        "mvn",
                        "-B",
                        "-q",
                        "-Dmaven.repo.local=" + System.getProperty("localRepository"),
                        "org.apache.maven.plugins:maven-dependency-plugin:3.11.0:build-classpath",
                        "-Dmdep.outputFile=classpath.txt")
                .directory(FOLDER.toFile())
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start()
                .waitFor();
        assertThat(code).as(Files.readString(log)).isZero();
    }

    String classPath() throws IOException {
        return Files.readString(folder().resolve("classpath.txt")).strip();
    }

    /** As {@code artifact:version}. */
    List<String> resolved() throws IOException {
        return Stream.of(classPath().split(File.pathSeparator))
                .map(jar -> Path.of(jar).getParent())
                .map(version -> version.getParent().getFileName() + ":" + version.getFileName())
                .toList();
    }

    private Path folder() {
        return FOLDER.resolve("app-" + Integer.toHexString((boot + dependencies).hashCode()));
    }

    private String pom() {
        return project(
                folder().getFileName().toString(),
                "<parent>" + coordinates("starter-parent") + "<version>" + boot + "</version><relativePath/></parent>"
                        + dependencies.stream()
                                .map(Libraries::dependency)
                                .collect(Collectors.joining("\n", "<dependencies>", "</dependencies>")));
    }

    private static String dependency(String written) {
        String[] parts = written.split(" without ");
        return "<dependency>" + coordinates(parts[0])
                + Stream.of(parts)
                        .skip(1)
                        .map(excluded -> "<exclusion>" + coordinates(excluded) + "</exclusion>")
                        .collect(Collectors.joining("", "<exclusions>", "</exclusions>"))
                + "</dependency>";
    }

    private static String coordinates(String name) {
        String[] parts = (name.contains(":") ? name : "org.springframework.boot:spring-boot-" + name).split(":");
        return "<groupId>" + parts[0] + "</groupId><artifactId>" + parts[1] + "</artifactId>"
                + (parts.length > 2 ? "<version>" + parts[2] + "</version>" : "");
    }

    private static String project(String name, String content) {
        return "<project><modelVersion>4.0.0</modelVersion>" + coordinates("example:" + name + ":1.0") + content
                + "</project>";
    }
}
