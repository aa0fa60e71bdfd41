"""The addresses of submissions, notices and review rules."""

from django.urls import include, path

from riskweb.results import factor_views
from riskweb.reviews import services
from riskweb.reviews.views import changes, frozen, lists, office, rules, submission

_submission = [
    path("", submission.page, name="submission"),
    path("decide/", submission.decide, name="submission-decide"),
    path("comment/", submission.comment, name="submission-comment"),
    path("withdraw/", submission.act, {"service": services.withdraw}, "submission-withdraw"),
    path("check/", submission.act, {"service": services.check_again}, "submission-check"),
    path(
        "recalculate/",
        submission.act,
        {"service": services.recalculate, "anchor": "#recalculation"},
        "submission-recalculate",
    ),
    path("runs/<int:run_id>/", submission.progress, name="submission-progress"),
    path("restore/", office.restore, name="submission-restore"),
    path("changes/", changes.changes, name="submission-changes"),
    path("results/", frozen.results, name="submission-results"),
    path("results/factors/", frozen.factors, {"page": factor_views.factors}, "submission-factors"),
    path(
        "results/ratio/",
        frozen.factors,
        {"page": factor_views.ratio_factors},
        "submission-ratio-factors",
    ),
    path("results/questions/<slug:question>/", frozen.question, name="submission-question"),
    path("map/", frozen.map_page, name="submission-map-page"),
    path("files/<slug:kind>/", frozen.file, name="submission-file"),
    path("maps/<int:map_id>/", frozen.map_file, name="submission-map"),
    path("decision/", frozen.record, name="submission-record"),
]

urlpatterns = [
    path("reviews/", lists.reviews, name="reviews"),
    path("reviews/<int:pk>/", include(_submission)),
    path("notices/", lists.notices, name="notices"),
    path("projects/<int:project_id>/report/<int:pk>/submit/", office.submit, name="report-submit"),
    path("organisations/<int:organisation_id>/review-rules/", rules.rules, name="review-rules"),
]
