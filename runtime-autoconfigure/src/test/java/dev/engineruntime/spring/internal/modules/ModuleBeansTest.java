package dev.engineruntime.spring.internal.modules;

import static org.assertj.core.api.Assertions.assertThat;

import dev.engineruntime.EngineModule;
import dev.engineruntime.EngineRuntime;
import dev.engineruntime.ModuleContext;
import dev.engineruntime.ModuleState;
import dev.engineruntime.ModuleStatus;
import dev.engineruntime.spring.fixture.App;
import dev.engineruntime.spring.fixture.AppFixture;
import dev.engineruntime.spring.fixture.Server;
import dev.engineruntime.spring.fixture.TracedLifecycle;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.spi.ToolProvider;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.ExtendWith;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.springframework.beans.factory.DisposableBean;
import org.springframework.beans.factory.annotation.Qualifier;
import org.springframework.boot.test.system.CapturedOutput;
import org.springframework.boot.test.system.OutputCaptureExtension;
import org.springframework.context.annotation.Bean;
import org.springframework.context.annotation.Configuration;
import org.springframework.context.annotation.DependsOn;
import org.springframework.context.annotation.Scope;
import org.springframework.core.annotation.Order;

@ExtendWith(OutputCaptureExtension.class)
public class ModuleBeansTest extends AppFixture {

    private static final List<String> DESTROYED = new CopyOnWriteArrayList<>();

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void orderComesFromInjectionDependsOnConfigurationOrderAndDeclaration(boolean lazy) {
        App app = app(Server.NONE)
                .with(Wired.class)
                .yaml("engine.modules.CONFIGURED: {depends-on: last-one, version: '2.10'}")
                .set("spring.main.lazy-initialization=" + lazy)
                .start();
        assertThat(app.runtime().status().modules())
                .allMatch(module -> module.state() == ModuleState.RUNNING)
                .extracting(ModuleStatus::id)
                .containsExactly("urgent", "store", "indirect", "annotated", "lastOne", "configured");
        assertThat(app.module("configured").version()).isEqualTo("2.10");
    }

    @Test
    void aVersionComesFromTheManifestOfTheModulesJar(@TempDir Path folder) throws Exception {
        Files.writeString(
                folder.resolve("Jarred.java"),
                "package jarred; public class Jarred implements dev.engineruntime.EngineModule { public void start(dev.engineruntime.ModuleContext c) {} }");
        Files.writeString(folder.resolve("manifest"), "Implementation-Version: 4.5.6\n");
        Path jar = folder.resolve("module.jar");
        ToolProvider.findFirst("javac")
                .orElseThrow()
                .run(
                        System.out,
                        System.err,
                        "-proc:none",
                        "-cp",
                        System.getProperty("java.class.path"),
                        "-d",
                        folder.toString(),
                        folder.resolve("Jarred.java").toString());
        ToolProvider.findFirst("jar")
                .orElseThrow()
                .run(
                        System.out,
                        System.err,
                        "cfm",
                        jar.toString(),
                        folder.resolve("manifest").toString(),
                        "-C",
                        folder.toString(),
                        "jarred");
        try (URLClassLoader loader = new URLClassLoader(new URL[] {jar.toUri().toURL()})) {
            EngineModule module = (EngineModule)
                    loader.loadClass("jarred.Jarred").getConstructor().newInstance();
            assertThat(app(Server.NONE).module("a", module).start().module("a").version())
                    .isEqualTo("4.5.6");
        }
    }

    @Test
    void replicasAreFreshPrototypesThatSpringDestroys() {
        DESTROYED.clear();
        App app = clocked("engine.modules.worker.replicas: 2")
                .with(Prototypes.class)
                .start();
        assertThat(app.runtime().status().modules())
                .extracting(ModuleStatus::id)
                .containsExactly("store", "worker-0", "worker-1");
        app.runtime().restartModule("worker-1");
        assertThat(DESTROYED).containsExactly("worker-1");
        app.close();
        assertThat(DESTROYED).containsExactly("worker-1", "worker-1", "worker-0");
    }

    @Test
    void injectingARoleAndConfiguringOneReplicaEachGetAWarning(CapturedOutput output) {
        clocked("engine.modules: {worker.replicas: 2, worker-1.restart: never}")
                .with(Prototypes.class)
                .with(HolderOfAReplica.class)
                .start();
        assertThat(output)
                .contains(
                        "the instance that Spring made for front, later is never started",
                        "engine.modules.worker-1 is configured, but a replica has no settings of its own");
    }

    @Test
    void replicasOfASingletonAreRefused() {
        assertThat(clocked("engine.modules.a.replicas: 2", "a").startupError())
                .contains("engine.modules.a.replicas", "application.yml", "prototype");
    }

    @Test
    void aCycleIsExplainedByTheAnalyzerWithItsOrigin(CapturedOutput output) {
        clocked("engine.modules: {a.depends-on: [b], b.depends-on: [a]}", "a", "b")
                .startupError();
        assertThat(output)
                .contains(
                        "APPLICATION FAILED TO START",
                        "a -> b -> a",
                        "Key: engine.modules.a.depends-on",
                        "Origin: Byte array resource [application.yml] - 1:",
                        "Remove one of these");
    }

    @Test
    void aFailedStartIsExplainedByTheAnalyzerAndLeavesATerminationMessage(CapturedOutput output, @TempDir Path folder) {
        Path log = folder.resolve("termination-log");
        clocked("", "a")
                .set("engine.termination-log=" + log)
                .module("b", context -> {
                    throw new IOException("no route to db://app:hunter2@host");
                })
                .startupError();
        assertThat(trace).containsExactly("+a", "-a");
        assertThat(output)
                .contains("APPLICATION FAILED TO START", "engine.modules.b.required=false")
                .doesNotContain("hunter2");
        assertThat(log).content().contains("Module 'b' failed in phase start", "no route to db://******@host");
    }

    @Test
    void settingsForAMissingModuleWarnWithTheNearestId(CapturedOutput output) {
        App app = app(Server.TOMCAT)
                .yaml("engine.modules.outbox-realy.restart: never")
                .module("outboxRelay", new Traced())
                .start();
        assertThat(app.get("/engine/diagnostics").at("/warnings/0"))
                .contains("engine.modules.outbox-realy", "'outboxRelay'");
        assertThat(output).contains("outbox-realy");
    }

    @Test
    void disabledMeansNoRuntimeAndNoPaths() {
        App app = app(Server.TOMCAT)
                .yaml("engine: {enabled: ' False ', drain.delay: nonsense}")
                .module("a", new Traced())
                .start();
        assertThat(app.context.getBeanNamesForType(EngineRuntime.class)).isEmpty();
        assertThat(trace).isEmpty();
        assertThat(app.get("/health/ready").status()).isEqualTo(404);
    }

    @ParameterizedTest
    @CsvSource({"engine.enabled=true, +bean +a -a -bean", "engine.lifecycle.phase=-1, +a +bean -bean -a"})
    void thePhaseMovesTheRuntimeAmongLifecycleBeans(String setting, String expected) {
        clocked("", "a")
                .set(setting)
                .bean("other", new TracedLifecycle(trace, 0))
                .start()
                .close();
        assertThat(String.join(" ", trace)).isEqualTo(expected);
    }

    @Test
    void listenersStopBeforeTheModulesAndStartAfterThem() {
        clocked("", "a")
                .bean("listener", new TracedLifecycle(trace, Integer.MAX_VALUE - 100))
                .start()
                .close();
        assertThat(trace).containsExactly("+a", "+bean", "-bean", "-a");
    }

    @Configuration(proxyBeanMethods = false)
    static class HolderOfAReplica {

        @Bean
        StringBuilder front(@Qualifier("worker") EngineModule worker) {
            return new StringBuilder();
        }

        @Bean
        @DependsOn("worker")
        Object later() {
            return new Object();
        }
    }

    @Configuration(proxyBeanMethods = false)
    static class Wired {

        @Bean
        EngineModule configured(EngineRuntime injectingTheRuntimeIsNoCycle) {
            return context -> {};
        }

        @Bean
        @DependsOn("indirect")
        EngineModule annotated() {
            return context -> {};
        }

        @Bean
        EngineModule indirect(StringBuilder service) {
            return context -> {};
        }

        @Bean
        StringBuilder service(@Qualifier("store") EngineModule store) {
            return new StringBuilder();
        }

        @Bean
        EngineModule store() {
            return context -> {};
        }

        @Bean
        @Order(1)
        EngineModule urgent() {
            return context -> {};
        }

        @Bean
        EngineModule lastOne() {
            return context -> {};
        }
    }

    @Configuration(proxyBeanMethods = false)
    public static class Prototypes {

        @Bean
        @Scope("prototype")
        Worker worker(@Qualifier("store") EngineModule store) {
            return new Worker();
        }

        @Bean
        EngineModule store() {
            return context -> {};
        }
    }

    static class Worker implements EngineModule, DisposableBean {

        private String id;

        @Override
        public void start(ModuleContext context) {
            id = context.id();
        }

        @Override
        public void destroy() {
            DESTROYED.add(id);
        }
    }
}
