package differential;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** An ordinary application, and the requests that drive it, in the form that {@link Jvm#send} takes. */
final class Application {

    final Libraries libraries;
    final List<String> settings = new ArrayList<>();
    final List<Step> steps = new ArrayList<>();
    final List<String> logged = new ArrayList<>();
    final Map<String, Long> spans = new TreeMap<>();
    List<String> launch = List.of("ordinary.Main");
    private final String name;

    Application(String name, String... dependencies) {
        this(name, Libraries.of(dependencies));
    }

    Application(String name, Libraries libraries) {
        this.name = name;
        this.libraries = libraries;
    }

    /** Takes the JVM's options and then the main class. */
    Application launchedBy(String... optionsAndClass) {
        launch = List.of(optionsAndClass);
        return this;
    }

    /** All spans are the same with the starter. These show that the ones that the test is about are among them. */
    Application traces(long count, String nameAndKind) {
        spans.put(nameAndKind, count);
        return this;
    }

    boolean needsBrokers() {
        return String.join(" ", settings).contains("ordinary.Listeners");
    }

    /** Adds classes of the package {@code ordinary}. Boot joins the values of a repeated argument. */
    Application parts(String... classes) {
        return set(Stream.of(classes)
                .map(part -> "ordinary." + part)
                .collect(Collectors.joining(",", "spring.main.sources=", "")));
    }

    Application set(String... properties) {
        settings.addAll(List.of(properties));
        return this;
    }

    /** The answer is the same with the starter. The pattern shows that it is the one that the test is about. */
    Application keeps(String request, String pattern) {
        steps.add(new Step(request, pattern, false));
        return this;
    }

    /** Only with the starter does the answer match, and the manual lists the path. */
    Application gains(String request, String pattern) {
        steps.add(new Step(request, pattern, true));
        return this;
    }

    /** With the starter, the log has a line that matches. */
    Application logs(String pattern) {
        logged.add(pattern);
        return this;
    }

    @Override
    public String toString() {
        return name;
    }

    record Step(String request, String pattern, boolean gained) {}
}
