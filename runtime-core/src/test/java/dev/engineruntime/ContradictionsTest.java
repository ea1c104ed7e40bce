package dev.engineruntime;

import static java.time.Duration.ofMinutes;
import static java.time.Duration.ofSeconds;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.engineruntime.internal.engine.RuntimeFacade;
import org.junit.jupiter.api.Test;

class ContradictionsTest extends RuntimeFixture {

    @Test
    void requiredDependsOnOptional() {
        declare("a", options -> options.required(false));
        declare("b", options -> options.dependsOn("a"));
        assertRejected("Required module 'b' depends on optional module 'a'");
    }

    @Test
    void optionalStopsRequiredByItsStrategy() {
        declare("a", options -> options.required(false).strategy(RestartStrategy.REST_FOR_ONE));
        declare("b");
        assertRejected("optional module 'a' can stop required module 'b'");
    }

    @Test
    void optionalStopsRequiredByEscalation() {
        builder.group("g", group -> group.budget(3, ofMinutes(1)));
        declare("a", options -> options.tags("g"));
        declare("b", options -> options.tags("g").required(false));
        assertRejected("optional module 'b' can stop required module 'a'");
    }

    @Test
    void aSiblingStopsARequiredModuleThatNeverRestarts() {
        builder.supervision(root -> root.strategy(RestartStrategy.ONE_FOR_ALL));
        declare("a", options -> options.restart(RestartPolicy.NEVER));
        declare("b");
        assertRejected("module 'b' can stop module 'a', which is required and never restarts");
    }

    @Test
    void twoGroups() {
        builder.group("g", group -> {}).group("h", group -> {});
        declare("a", options -> options.tags("g", "h"));
        assertRejected("Module 'a' is in two groups, 'g' and 'h'");
    }

    @Test
    void groupsInACircle() {
        builder.group("g", group -> group.parent("h")).group("h", group -> group.parent("g"));
        assertRejected("g -> h -> g");
    }

    @Test
    void anUnknownParent() {
        builder.group("ingest", group -> {}).group("g", group -> group.parent("injest"));
        assertRejected("There is no group 'injest'. The nearest is 'ingest'.");
    }

    @Test
    void aParentEscalationWithoutAGroup() {
        declare("a", options -> options.escalation(Escalation.PARENT));
        assertRejected("is in no group");
    }

    @Test
    void aCheckTimeoutAsLongAsItsInterval() {
        declare("a", options -> options.checkInterval(ofSeconds(5)).checkTimeout(ofSeconds(5)));
        assertRejected("engine.modules.a.check.timeout: 5s is not less than");
    }

    @Test
    void zeroRestarts() {
        assertThatThrownBy(() -> declare("a", options -> options.maxRestarts(0)))
                .hasMessageContainingAll("restart: never", "unlimited");
    }

    @Test
    void onlyABudgetThatCannotBeCrossedGetsAWarning() {
        declare("roomy", options -> options.budget(6, ofSeconds(60)));
        declare("tight", options -> options.budget(5, ofSeconds(60)));
        declare("jittery", options -> options.budget(6, ofSeconds(60)).backoffJitter(ModuleOptions.Jitter.FULL));
        build();
        assertThat(((RuntimeFacade) runtime).engine().warnings())
                .singleElement()
                .asString()
                .contains("'roomy'", "can never be crossed");
    }

    @Test
    void onlyATagThatSeemsMeantForAGroupGetsAWarning() {
        builder.group("ingest", group -> group.parent("Root"));
        declare("member", options -> options.tags("ingest", "ingests"));
        declare("labelled", options -> options.tags("team-billing", "eu-east", "shard-2"));
        builder.group("eu-west", group -> {}).group("shard-1", group -> {});
        declare("west", options -> options.tags("eu-west"));
        declare("first", options -> options.tags("shard-1"));
        declare("slipped", options -> options.tags("ingset"));
        declare("wide", options -> options.tags("export", "nightly").strategy(RestartStrategy.ONE_FOR_ALL));
        build();
        assertThat(((RuntimeFacade) runtime).engine().warnings())
                .satisfiesExactly(
                        slip -> assertThat(slip).contains("'slipped'", "'ingset'", "group 'ingest'"),
                        wide -> assertThat(wide).contains("'wide'", "the root group", "engine.groups.export"));
    }

    @Test
    void aDependencyOnOneReplica() {
        builder.replicas("w", 2, Scripted::new, options -> {});
        declare("a", options -> options.dependsOn("w-0"));
        assertRejected("depend on its role 'w'");
    }

    private void assertRejected(String message) {
        assertThatThrownBy(this::build)
                .isInstanceOf(EngineConfigurationException.class)
                .hasMessageContaining(message);
    }
}
