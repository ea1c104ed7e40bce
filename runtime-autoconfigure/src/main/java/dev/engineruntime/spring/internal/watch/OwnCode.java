package dev.engineruntime.spring.internal.watch;

import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds the application's own code in a stack. */
final class OwnCode {

    private static final List<String> NOT_OWN = List.of(
            "java.",
            "javax.",
            "jakarta.",
            "jdk.",
            "sun.",
            "com.sun.",
            "kotlin",
            "reactor.",
            "org.springframework.",
            "org.apache.",
            "org.quartz.",
            "io.micrometer.",
            "io.netty.",
            "io.awspring.",
            "com.rabbitmq.",
            "net.javacrumbs.",
            "dev.engineruntime.spring.internal.",
            "dev.engineruntime.internal.");

    private final List<String> packages;

    /** Takes the packages that Spring Boot scans. */
    OwnCode(List<String> packages) {
        this.packages = packages.stream().map(name -> name + ".").toList();
    }

    /** The innermost frame in those packages. Failing that, the innermost that is of no well-known library. */
    @Nullable
    String firstIn(StackTraceElement[] stack) {
        List<StackTraceElement> candidates = Stream.of(stack)
                .filter(frame -> !frame.getClassName().contains("$$"))
                .filter(frame -> NOT_OWN.stream().noneMatch(frame.getClassName()::startsWith))
                .toList();
        return Stream.concat(
                        candidates.stream()
                                .filter(frame -> packages.stream().anyMatch(frame.getClassName()::startsWith)),
                        candidates.stream())
                .findFirst()
                // Without the class loader's and the module's name.
                .map(frame -> new StackTraceElement(
                                frame.getClassName(), frame.getMethodName(), frame.getFileName(), frame.getLineNumber())
                        .toString())
                .orElse(null);
    }
}
