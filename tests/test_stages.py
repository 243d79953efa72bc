from st32 import stages


def test_works_go_through_each_stage_together_and_keep_their_order():
    done = []

    def work(name, count):
        for stage in range(count):
            done.append(f"{name}{stage}")
            yield
        return name

    assert stages.in_step([work("a", 3), work("b", 0), work("c", 2)]) == ["a", "b", "c"]
    assert done == ["a0", "c0", "a1", "c1", "a2"]
