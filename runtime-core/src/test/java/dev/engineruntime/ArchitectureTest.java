package dev.engineruntime;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArchitectureTest {

    private static final List<String> LAYERS = List.of(
            "text",
            "host",
            "time",
            "loop",
            "threads",
            "config",
            "model",
            "report",
            "run",
            "health",
            "supervision",
            "lifecycle",
            "engine");
    private static final JavaClasses SOURCE = new ClassFileImporter()
            .withImportOption(new ImportOption.DoNotIncludeTests())
            .importPackages("dev.engineruntime");

    @Test
    void theCoreNeedsOnlyTheJdkJspecifyAndSlf4j() {
        classes()
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage("dev.engineruntime..", "java..", "org.jspecify..", "org.slf4j..")
                .check(SOURCE);
    }

    @Test
    void eachLayerImportsOnlyThoseBeforeIt() {
        classes()
                .that()
                .resideInAPackage("..internal.*..")
                .should()
                .resideInAnyPackage(packages(LAYERS))
                .check(SOURCE);
        for (int i = 0; i < LAYERS.size() - 1; i++) {
            noClasses()
                    .that()
                    .resideInAPackage("..internal." + LAYERS.get(i))
                    // Its factory method makes the engine, as the API's makes a builder.
                    .and()
                    .doNotHaveSimpleName("HostedEngine")
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(packages(LAYERS.subList(i + 1, LAYERS.size())))
                    .check(SOURCE);
        }
    }

    @Test
    void theApiReachesInsideOnlyToMakeABuilder() {
        noClasses()
                .that()
                .resideInAPackage("dev.engineruntime")
                .and()
                .doNotHaveSimpleName("EngineRuntime")
                .should()
                .dependOnClassesThat()
                .resideInAPackage("..internal..")
                .check(SOURCE);
    }

    @Test
    void decidingCodeNeitherLogsNorReadsTheSystemsTime() {
        noClasses()
                .that()
                .resideInAnyPackage(packages(List.of("model", "run", "health", "supervision", "lifecycle")))
                .should()
                .dependOnClassesThat()
                .resideInAPackage("org.slf4j..")
                .orShould()
                .callMethod(System.class, "nanoTime")
                .orShould()
                .callMethod(Instant.class, "now")
                .check(SOURCE);
    }

    private static String[] packages(List<String> layers) {
        return layers.stream().map(layer -> "..internal." + layer).toArray(String[]::new);
    }
}
