package dev.engineruntime;

import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.engineruntime.internal.engine.RuntimeFacade;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class OrderTest extends RuntimeFixture {

    @Test
    void allInitializeThenAllStartAndTheyStopInReverse() {
        declare("a", options -> options.dependsOn("c"));
        declare("b", "c");
        Stream.of("a", "b", "c").forEach(id -> module(id).onInitialize = context -> record("i" + id));
        build();
        assertThat(probes()).isEqualTo("CREATED live unready");

        runtime.start();
        assertThat(trace()).isEqualTo("ib ic ia +b +c +a");
        assertThat(probes()).isEqualTo("STARTED live ready");

        runtime.stop();
        assertThat(trace()).isEqualTo("-a -c -b");
        assertThat(probes()).isEqualTo("STOPPED live unready");
    }

    @Test
    void concurrentModulesWaitOnlyForTheirOwnDependenciesAndDependents() {
        builder.concurrent(true);
        declare("slow", options -> {}).onStart = context -> context.sleep(ofSeconds(10));
        declare("quick", options -> {}).onStart = context -> context.sleep(ofSeconds(1));
        declare("afterQuick", options -> options.dependsOn("quick"));
        declare("afterBoth", options -> options.dependsOn("quick", "slow"));
        build();

        CompletableFuture<Void> started = begin(runtime::start);
        assertThat(trace().split(" ")).containsExactlyInAnyOrder("+slow", "+quick");
        seconds(10);
        started.join();
        assertThat(trace()).isEqualTo("[1s] +afterQuick [9s] +afterBoth");
        assertThat(((RuntimeFacade) runtime)
                        .engine()
                        .probes()
                        .runtime()
                        .lastStartup()
                        .criticalPath())
                .containsExactly("slow", "afterBoth");

        module("afterQuick").onStop = context -> hang();
        CompletableFuture<Void> stopped = begin(runtime::stop);
        assertThat(trace().split(" ")).containsExactlyInAnyOrder("-afterQuick", "-afterBoth", "-slow");
        release.countDown();
        stopped.join();
        assertThat(trace()).isEqualTo("-quick");
    }

    @Test
    void aCycleShowsItsPath() {
        declare("entry", options -> options.dependsOn("a"));
        declare("a", options -> options.dependsOn("b"));
        declare("b", options -> options.dependsOn("c"));
        declare("c", options -> options.dependsOn("a"));
        assertThatThrownBy(this::build)
                .isInstanceOf(EngineConfigurationException.class)
                .hasMessageContaining(": a -> b -> c -> a.");
    }

    @Test
    void anUnknownDependencyNamesTheNearestModule() {
        declare("catalogue", "outbox");
        declare("api", options -> options.dependsOn("catalog"));
        assertThatThrownBy(this::build)
                .hasMessageContainingAll("engine.modules.api.depends-on", "api -> catalog.", "'catalogue'");
    }

    @Test
    void idsAreUniqueAmongModulesAndReplicas() {
        declare("a-0");
        builder.replicas("a", 1, Scripted::new, options -> {});
        assertThatThrownBy(this::build).hasMessageContaining("Two modules have the id 'a-0'");
    }

    @Test
    void aChainOfTenThousandDoesNotExhaustTheStack() {
        builder.concurrent(true).module("m0", context -> {});
        IntStream.range(1, 10_000)
                .forEach(i -> builder.module("m" + i, context -> {}, options -> options.dependsOn("m" + (i - 1))));
        start();
        assertThat(runtime.status().modules())
                .hasSize(10_000)
                .allMatch(module -> module.state() == ModuleState.RUNNING);
        runtime.stop();
        assertThat(probes()).isEqualTo("STOPPED live unready");
    }

    @Test
    void aConfiguredVersionBeatsTheModulesOwn() {
        EngineModule versioned = new Scripted() {
            @Override
            public String version() {
                return "own";
            }
        };
        builder.module("a", versioned).module("b", versioned, options -> options.version("configured"));
        builder.replicas("c", 1, () -> versioned, options -> {});
        start();
        assertThat(runtime.status().modules())
                .extracting(ModuleStatus::version)
                .containsExactly("own", "configured", "own");
    }
}
