package dev.engineruntime.spring.internal.context;

import org.jspecify.annotations.Nullable;
import org.springframework.boot.SpringBootVersion;
import org.springframework.boot.diagnostics.AbstractFailureAnalyzer;
import org.springframework.boot.diagnostics.FailureAnalysis;
import org.springframework.context.ApplicationContextInitializer;
import org.springframework.context.ConfigurableApplicationContext;
import org.springframework.core.Ordered;

/** Ends a start on an older Boot before any bean is made. It may use only what those versions have too. */
final class BootVersionCheck implements ApplicationContextInitializer<ConfigurableApplicationContext>, Ordered {

    @Override
    public void initialize(ConfigurableApplicationContext context) {
        require(SpringBootVersion.getVersion());
    }

    @Override
    public int getOrder() {
        return Ordered.HIGHEST_PRECEDENCE;
    }

    private static void require(@Nullable String version) {
        if (version != null && version.matches("[123]\\..*")) {
            throw new TooOld(version);
        }
    }

    static final class TooOld extends IllegalStateException {

        TooOld(String version) {
            super("Engine Runtime needs Spring Boot 4.0 or later, and found " + version + ".");
        }
    }

    static final class Analyzer extends AbstractFailureAnalyzer<TooOld> {

        @Override
        protected FailureAnalysis analyze(Throwable rootFailure, TooOld cause) {
            return new FailureAnalysis(
                    cause.getMessage(),
                    "Upgrade Spring Boot, or remove the dependency engine-runtime-spring-boot-starter."
                            + " On this version, use engine-runtime-core, which needs no Spring.",
                    cause);
        }
    }
}
